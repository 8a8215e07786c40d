"""Numbers, users' labels and commands, as they are written for a reader."""

import shlex
import unicodedata
from collections.abc import Mapping
from typing import Any

from epiperc import limits
from epiperc.results.base import Interval

MISSING = "n/a"


def figure(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant digits.

    >>> figure(0.796812), figure(2e-06), figure(123456.7), figure(None)
    ('0.7968', '2e-06', '123,457', 'n/a')
    """
    if value is None:
        return MISSING
    return f"{value:,.0f}" if 10**digits - 0.5 <= abs(value) < 1e15 else f"{value:,.{digits}g}"


def share(value: float | None, places: int = 4, sign: str = "-") -> str:
    """A probability or a share, in columns that line up unless it is tiny."""
    if value is None:
        return MISSING
    return f"{value:{sign}.2g}" if 0 < abs(value) < 10**-places else f"{value:{sign}.{places}f}"


def percent(value: float) -> str:
    """A share that is never rounded to none or all.

    >>> percent(0.7968), percent(0.0002), percent(0.99999), percent(0)
    ('79.7%', '0.02%', 'over 99.9%', '0%')
    """
    if 0.9995 <= value < 1:
        return "over 99.9%"
    return f"{value:.1%}" if 0.001 <= value < 1 else f"{100 * value:.3g}%"


def span(interval: Interval | None, places: int = 4, sign: str = "-") -> str:
    return " to ".join(share(end, places, sign) for end in interval) if interval else MISSING


def printable(text: object) -> str:
    """Text in which no character can steer a terminal or break a page.

    >>> print(printable("a\\x1b[31m\\n"))
    a\\x1b[31m\\n
    """
    return "".join(
        ascii(character)[1:-1] if _steers(character) else character for character in str(text)
    )


def _steers(character: str) -> bool:
    overrides = "\u202a" <= character <= "\u202e" or "\u2066" <= character <= "\u2069"
    return overrides or unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp")


def repeat(inputs: Mapping[str, Any]) -> str:
    """The command line that gives the same result, or the call if it needs Python's objects."""
    given = dict(inputs)
    command, source = given.pop("command"), given.pop("source")
    implied: dict[str, Any] = {
        "runs": limits.RUNS,
        "method": "simulation" if command == "risk" else "degrees",
    }
    if "seed" not in given:
        implied |= {"runs": given.get("runs"), "simulate": command != "sweep"}
    given = {name: value for name, value in given.items() if value != implied.get(name)}
    lists = any(isinstance(value, tuple) for value in given.values())
    if given.pop("python_objects", False) or lists:
        keywords = (f"{'rng' if k == 'seed' else k}={v!r}" for k, v in given.items())
        return f"epiperc.{command}({', '.join([repr(source), *keywords])})"
    words = ["epiperc", command, source]
    for name, value in given.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif name != "strategies":
            words += [
                f"--{flag}",
                str(value).removesuffix(".0") if isinstance(value, float) else str(value),
            ]
    return shlex.join(words + ["-o", "report.html"] * (command == "report"))
