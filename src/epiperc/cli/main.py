"""The commands. Each passes its flags to the function of the same name, and prints the result."""

import io
import os
import sys
from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Annotated, Any, NoReturn

import typer

from epiperc._version import __version__
from epiperc.api import verbs
from epiperc.cli import flags
from epiperc.errors import EpipercError
from epiperc.model.model import STRENGTHS
from epiperc.present.files import as_json
from epiperc.present.wording import printable
from epiperc.results.base import Result

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["--help", "-h"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"epiperc {__version__}")
        raise typer.Exit


@app.callback()
def _epiperc(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """One person falls ill. Will it become an epidemic, how many will it reach, and what helps?

    Try: epiperc predict poisson:4 --r0 2 --infectivity gamma:shape=0.3
    """


def _add(function: Callable[..., Result], text: str, *own: Parameter) -> None:
    def command(source: str, json: bool | None, **flagged: Any) -> None:
        try:
            given = {
                name: _one(name, value) for name, value in flagged.items() if value is not None
            }
            _run(function, source, bool(json), given)
        except EpipercError as error:
            _refuse(str(error))
        except MemoryError:
            _refuse("the memory ran out. Use fewer --workers, a smaller input or a larger machine.")
        except KeyboardInterrupt:
            kept = " Run the same command again to resume." if flagged["checkpoint"] else ""
            print(f"Stopped.{kept}", file=sys.stderr, flush=True)
            # A normal exit would wait for the threads, which cannot be stopped in a kernel.
            os._exit(130)

    parameters = [flags.SOURCE, *own, *flags.SHARED]
    vars(command)["__signature__"] = Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(function.__name__, help=text)(command)


def _one(name: str, value: bool | list[str]) -> bool | str:
    """Of a repeated flag the last counts, but index cases add up and a strength must be clear."""
    if isinstance(value, bool):
        return value
    if name in STRENGTHS and len(set(value)) > 1:
        raise EpipercError(f"--{name} is given as {' and as '.join(value)}; give exactly one.")
    return ",".join(value) if name == "index" else value[-1]


def _refuse(message: str) -> NoReturn:
    print("Error:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    raise typer.Exit(2)


def _run(function: Callable[..., Result], source: str, json: bool, given: dict[str, Any]) -> None:
    if function is verbs.report and not json and "output" not in given:
        raise EpipercError("the report needs a file to go in; add -o report.html.")
    result = function(source, **given)
    if json:
        print(as_json(result))
        return
    from epiperc.present.terminal import show

    show(result)
    for name in ("output", "plot"):
        if name in given:
            print(f"Wrote {printable(given[name])}")


_add(verbs.describe, "Say how a network was read, and give its figures.")
_add(
    verbs.predict,
    "The probability and size of an epidemic, by theory.",
    flags.INDEX_CASES,
    flags.value("generations", "G", "Also the chance of dying out by each generation up to G."),
    flags.value("sizes", "K", "Also the chance of each final size up to K."),
    flags.METHOD,
    *flags.disease(),
)
_add(
    verbs.simulate,
    "The same by simulated outbreaks, with intervals.",
    flags.RUNS,
    flags.CUTOFF,
    flags.INDEX_CASES,
    flags.value("index", "ID,ID", "The very people who fall ill at the start."),
    flags.value("precision", "NUMBER", "Run until P's interval is this narrow each way."),
    *flags.disease(),
)
_add(
    verbs.bowtie,
    "The same by directed percolation, for every index case at once.",
    flags.value("runs", "N", "The number of runs. Default: 64."),
    *flags.disease(),
)
_add(
    verbs.sweep,
    "Curves of both, as the disease grows stronger.",
    flags.switch("simulate", "--simulate", "Also simulate each point."),
    *(flags.RUNS, flags.CUTOFF, flags.INDEX_CASES, flags.METHOD),
    *flags.disease("START:STOP:COUNT"),
)
_add(
    verbs.risk,
    "Each person's chance to start an epidemic, and to be infected in one.",
    *(flags.RUNS, flags.CUTOFF),
    flags.value("method", "NAME", "simulation (the default), or messages for the theory."),
    *flags.disease(),
)
_add(
    verbs.compare,
    "Which of a scenario's strategies helps most.",
    flags.switch("simulate", "--simulate/--no-simulate", "Default: only on a network file."),
    *(flags.RUNS, flags.CUTOFF, flags.INDEX_CASES),
    *flags.disease(),
)
_add(
    verbs.report,
    "All of it on one HTML page, to hand on.",
    *(flags.RUNS, flags.CUTOFF, flags.INDEX_CASES),
    *flags.disease(),
)


def main() -> None:
    """The `epiperc` program."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app(prog_name="epiperc")
