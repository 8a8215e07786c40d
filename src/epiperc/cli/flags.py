"""Every flag, once. Values stay text, so the library checks them as it does for Python."""

from inspect import Parameter
from typing import Annotated, Any

import typer

_MODEL, _READING, _RUNNING, _OUTPUT = "The disease", "Reading SOURCE", "Running", "Output"

SOURCE = Parameter(
    "source",
    Parameter.KEYWORD_ONLY,
    annotation=Annotated[
        str,
        typer.Argument(
            metavar="SOURCE",
            help="A network file (- for standard input), a scenario .toml, well-mixed, or degrees: "
            "poisson:4, regular:4, negbin:mean=8,dispersion=0.5, powerlaw:exponent=2,cutoff=10, "
            "2:0.5,8:0.5.",
        ),
    ],
)


def value(name: str, metavar: str, text: str, panel: str | None = None, *names: str) -> Parameter:
    """A flag that takes a value, and may have been repeated."""
    names = names or (f"--{name.replace('_', '-')}",)
    option = typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)
    return _parameter(name, Annotated[list[str] | None, option])


def switch(name: str, spelling: str, text: str, panel: str | None = None) -> Parameter:
    """A flag that is on, off or left alone."""
    option = typer.Option(spelling, help=text, rich_help_panel=panel, show_default=False)
    return _parameter(name, Annotated[bool | None, option])


def _parameter(name: str, annotation: Any) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def disease(metavar: str = "NUMBER") -> list[Parameter]:
    return [
        value("r0", metavar, "The strength, as the growth factor per generation.", _MODEL),
        value(
            "transmissibility", metavar, "Or as the mean chance that a contact transmits.", _MODEL
        ),
        value("alpha", metavar, "Or as the scale α of the rule.", _MODEL),
        value(
            "infectivity",
            "LAW",
            "How infectious people are: 2, 0.3:0.5,1:0.5 (value:share), gamma:shape=0.3, "
            "lognormal:sigma=1, exponential, geometric:mean=5, beta:a=2,b=5 or "
            "uniform:low=0,high=2. Default: 1.",
            _MODEL,
        ),
        value("susceptibility", "LAW", "How easily people are infected, likewise.", _MODEL),
        value("weights", "LAW", "The weights of contacts, if the network has none.", _MODEL),
        value("rule", "NAME", "exponential, T = 1 − exp(−αISw), or linear, min(1, αISw).", _MODEL),
    ]


RUNS = value("runs", "N", "The number of runs. Default: 10,000.")
CUTOFF = value("cutoff", "N", "An epidemic infects more people than this. Default: N^(2/3).")
INDEX_CASES = value("index_cases", "N", "How many people fall ill at the start. Default: 1.")
METHOD = value("method", "NAME", "degrees (the default), or messages on the very network.")

SHARED = [
    value("columns", "LIST", "Such as time,source,target or source=a,target=b,weight=c.", _READING),
    switch("unweighted", "--unweighted", "Ignore the network's weights.", _READING),
    value("people", "FILE", "A table of id and group, infectivity or susceptibility.", _READING),
    value("degrees_column", "NAME", "SOURCE is a survey, with contact counts here.", _READING),
    value("encoding", "NAME", "The text's encoding, if it is guessed wrongly.", _READING),
    value("nodes", "N", "The people in a random network. Default: 100,000.", _READING),
    value(
        "rng", "N", "Makes the answer repeatable. Default: new, and printed.", _RUNNING, "--seed"
    ),
    value("workers", "N", "The number of threads. Default: all usable cores.", _RUNNING),
    value("scheduler", "ADDRESS", "Run on this Dask cluster.", _RUNNING),
    value("checkpoint", "PATH", "Keep progress in this file, and resume from it.", _RUNNING),
    switch("json", "--json", "Print one JSON object.", _OUTPUT),
    value(
        "output", "FILE", "Write a .csv or .json file (report: .html).", _OUTPUT, "--output", "-o"
    ),
    value("plot", "FILE", "Draw a .png, .svg or .pdf file.", _OUTPUT),
]
