"""Imports point one way. See docs/architecture.md."""

import ast
from pathlib import Path

import pytest

import epiperc

SOURCE = Path(epiperc.__file__).parent
BELOW = {
    "model": set(),
    "networks": set(),
    "readers": {"model", "networks"},
    "theory": {"model", "networks"},
    "simulation": {"model", "networks"},
    "analysis": {"model", "networks", "readers", "theory", "simulation", "results"},
    "present": {"results"},
}


@pytest.mark.parametrize("layer", BELOW)
def test_a_layer_imports_only_those_below_it(layer):
    trees = [ast.parse(path.read_bytes()) for path in (SOURCE / layer).rglob("*.py")]
    imports = [n.module for tree in trees for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)]
    used = {module.split(".")[1] for module in imports if module.startswith("epiperc.")}
    assert {name for name in used if (SOURCE / name).is_dir()} - {layer} <= BELOW[layer]
