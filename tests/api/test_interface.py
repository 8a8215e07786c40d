import copy
import dataclasses
import json
import pickle
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import epiperc as ep

SMALL = {"r0": 2, "nodes": 500, "rng": 1}
RESULTS = {
    "predict": lambda: ep.predict(
        "poisson:4", generations=2, sizes=3, infectivity="exponential", **SMALL
    ),
    "messages": lambda: ep.predict("poisson:4", method="messages", **SMALL),
    "simulate": lambda: ep.simulate("poisson:4", runs=100, **SMALL),
    "bowtie": lambda: ep.bowtie("poisson:4", **SMALL),
    "sweep": lambda: ep.sweep("poisson:4", simulate=True, runs=50, **SMALL | {"r0": "0:2:3"}),
    "risk": lambda: ep.risk("poisson:4", runs=100, **SMALL),
    "compare": lambda: ep.compare(
        "poisson:4",
        strategies={"s": {"coverage": 1, "infectivity": 0}},
        simulate=True,
        runs=100,
        **SMALL,
    ),
    "report": lambda: ep.report("poisson:4", runs=100, **SMALL),
}


@pytest.fixture(scope="module", params=RESULTS)
def result(request):
    return RESULTS[request.param]()


def test_json_keys_are_attributes(result):
    content = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert content == result.to_dict()
    assert all(hasattr(result, key) for key in content)
    assert (content["version"], content["format_version"]) == (ep.__version__, 1)
    assert content["inputs"]["source"] == "poisson:4"
    assert content["notes"]


def test_results_cannot_be_changed(result):
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.notes = ()
    with pytest.raises(TypeError):
        result.inputs["r0"] = 3
    before = result.to_dict()
    result.to_dict()["notes"].clear()
    frame = result.to_frame()
    frame.loc[0, frame.select_dtypes("float").columns] = -1.0
    assert result.to_dict() == before


def test_results_print_and_travel(result):
    assert "To repeat" in repr(result)
    assert "<table" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)) == copy.deepcopy(result) == result


def test_a_keyword_beats_the_model_which_beats_the_scenario(write):
    path = write(
        "s.toml",
        'network = "poisson:4"\nr0 = 2\ninfectivity = "exponential"\nnodes = 300\n'
        "runs = 7\nseed = 5\n",
    )
    assert ep.predict(path, ep.Model(transmissibility=0.75)).r0 == pytest.approx(3)
    assert ep.predict(path, ep.Model(r0=3), r0=1.5).r0 == pytest.approx(1.5)
    assert ep.predict(path, r0=3).inputs["infectivity"] == "exponential"
    result = ep.simulate(path, runs=9)
    assert (result.nodes, result.runs, result.seed) == (300, 9, 5)


def test_sources_and_global_random_state_are_left_alone():
    graph, state = nx.karate_club_graph(), np.random.get_state()[1].copy()  # noqa: NPY002
    before = copy.deepcopy(graph)
    ep.simulate(graph, r0=2, runs=50)
    assert nx.utils.graphs_equal(graph, before)
    assert (np.random.get_state()[1] == state).all()  # noqa: NPY002


def test_a_generator_serves_as_a_seed():
    def run(rng):
        return ep.simulate("poisson:4", r0=2, nodes=300, runs=50, rng=rng)

    first = run(np.random.default_rng(3))
    assert first == run(np.random.default_rng(3)) == run(first.seed)


def test_a_misspelt_keyword_is_named():
    with pytest.raises(TypeError, match=r"no keyword 'seed'. Did you mean 'rng'"):
        ep.simulate("poisson:4", r0=2, seed=1)


def test_the_theory_loads_no_heavy_library():
    script = """
import sys
from epiperc.cli.main import app
app("predict poisson:4 --r0 2".split(), standalone_mode=False)
heavy = "numba pandas matplotlib networkx distributed scipy.stats scipy.optimize jinja2"
print([name for name in heavy.split() if name in sys.modules])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "[]"


def test_the_uk_by_age_from_a_few_lines(data, write):
    matrix, ages = data / "prem_2021_contacts_matrix_all.csv", data / "age_distribution.csv"
    path = write("uk.toml", f'contact_matrix = "{matrix}"\npopulation = "{ages}"\nr0 = 2\n')
    theory, simulated = ep.predict(path), ep.bowtie(path, rng=1)
    young, *_, old = list(theory.groups.values())[3:]
    assert len(theory.groups) == 16
    assert young.attack_rate > theory.attack_rate > old.attack_rate
    assert simulated.attack_rate == pytest.approx(theory.attack_rate, abs=0.01)


def test_a_result_reads_like_a_dict(result):
    assert "notes" in result
    assert "nothing" not in result
    assert dict(result).keys() == result.to_dict().keys()


def test_models_are_equal_if_their_inputs_are():
    def model(*samples):
        return ep.Model(r0=2, infectivity=np.array(samples), weights={1: 0.5, 2: 0.5})

    assert model(1, 2) == model(1, 2) != model(1, 3)
    assert len({model(1, 2), model(1, 2)}) == 1


def test_a_predictions_table_holds_groups_and_early_outbreaks(write):
    groups = [
        f'[groups.{k}]\nshare = 0.5\ndegrees = "poisson:{m}"\ninfectivity = 1\n'
        for k, m in zip("ab", (2, 6), strict=True)
    ]
    result = ep.predict(write("g.toml", "".join(groups)), r0=2, sizes=2, infectivity="exponential")
    table = result.to_frame().set_index("group")
    assert table.loc["b", "attack_rate"] == result.groups["b"].attack_rate
    assert table.loc["(everyone)", "size_2"] == result.size_distribution[1]
    assert "The infectivity exponential has no effect" in " ".join(result.notes)
