"""Every example in the README and the docs runs, and every relative link leads somewhere.

A page's blocks run in order, in a folder that holds a copy of examples/:

- A block with ``title="name.ext"`` is saved as that file.
- Python blocks share one namespace. Those with ``>>>`` are doctests.
- In shell blocks, each ``epiperc`` command must succeed.
- A block after the comment ``<!-- not run: reason -->`` is skipped.
"""

import doctest
import re
import shlex
import shutil
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import pytest
from matplotlib import pyplot
from typer.testing import CliRunner

from epiperc.cli.main import app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

FENCE = re.compile(
    r"(?P<skip><!-- not run: [^\n]+ -->\s*)?"
    r"^ *(?P<fence>`{3,})(?P<language>\w*)(?P<info>[^\n`]*)\n(?P<code>.*?)^ *(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)


class Block(NamedTuple):
    line: int
    language: str
    title: str | None
    code: str


def blocks_of(text: str) -> Iterator[Block]:
    for match in FENCE.finditer(text):
        if not match["skip"]:
            title = re.search(r'title="([^"]+)"', match["info"])
            line = text.count("\n", 0, match.start("code"))
            yield Block(line, match["language"], title[1] if title else None, dedent(match["code"]))


def commands_of(code: str) -> Iterator[list[str]]:
    """The arguments of each `epiperc` command, up to any comment, pipe or redirection."""
    for line in code.replace("\\\n", " ").splitlines():
        if command := re.match(r"(?:\$ )?(?:\.venv/bin/)?epiperc (.*)", line):
            words = shlex.split(command[1], comments=True)
            ends = (at for at, word in enumerate(words) if word in ("|", ">", "&&"))
            yield words[: next(ends, None)]


def run_examples(page: Path, folder: Path) -> None:
    namespace = {"__name__": "__main__"}
    with chdir(folder):
        for line, language, title, code in blocks_of(page.read_text(encoding="utf-8")):
            if title:
                Path(title).parent.mkdir(parents=True, exist_ok=True)
                Path(title).write_text(code, encoding="utf-8")
            if language in ("python", "pycon") and ">>>" in code:
                test = doctest.DocTestParser().get_doctest(code, {}, page.name, str(page), line)
                test.globs, failures = namespace, []
                flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
                runner = doctest.DocTestRunner(verbose=False, optionflags=flags)
                runner.run(test, out=failures.append, clear_globs=False)
                assert not failures, "".join(failures)
            elif language in ("python", "pycon"):
                exec(compile("\n" * line + code, page, "exec"), namespace)
            elif language in ("sh", "bash", "console"):
                for arguments in commands_of(code):
                    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
                    assert result.exit_code == 0, f"{page.name}:{line}: {result.output}"
    pyplot.close("all")


def prose_of(page: Path) -> str:
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> list[str]:
    prose = re.sub(r"`[^`\n]*`", "", prose_of(page))
    broken = []
    for link in re.findall(r"(?:\]\(|\b(?:src|href)=\")([^\s)\"]+)", prose):
        scheme, _, path, _, anchor = urlsplit(link)
        target = page.parent / unquote(path) if path else page
        if scheme:
            continue
        has_anchor = anchor and target.suffix == ".md"
        if not target.exists() or (has_anchor and unquote(anchor) not in anchors_of(target)):
            broken.append(link)
    return broken


each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


@each_page
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run_examples(page, tmp_path)


@each_page
def test_the_links_resolve(page):
    assert broken_links(page) == []


@pytest.mark.parametrize(
    "block",
    [
        "```pycon\n>>> 1 + 1\n3\n```",
        "```python\nassert 1 + 1 == 3\n```",
        "```sh\nepiperc predict poisson:4 \\\n  --r0 many\n```",
        "- In a list:\n\n  ```console\n  $ epiperc describe missing.csv\n  ```",
    ],
)
def test_a_wrong_example_fails_unless_it_is_marked(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"# Title\n\n{block}\n")
    with pytest.raises(AssertionError):
        run_examples(page, tmp_path)
    page.write_text(f"<!-- not run: it is wrong -->\n{block[block.index('```') :]}\n")
    assert list(blocks_of(page.read_text())) == []


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`?\n[1](#a-b) [2](page.md#c) ![3](gone.png) [4](https://example.org)")
    assert broken_links(page) == ["page.md#c", "gone.png"]
