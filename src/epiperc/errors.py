"""The one exception that bad input raises, and the checks and wording that errors share."""

import difflib
import math
import numbers
from collections.abc import Iterable


class EpipercError(ValueError):
    """Input that cannot be used. The message gives the cause, the place and the way out."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the nearest choice, or lists the choices."""
    options = list(choices)
    if close := difflib.get_close_matches(word.lower(), options, n=1):
        return f"Did you mean {close[0]!r}?"
    more = ", ..." if len(options) > 12 else ""
    return f"Choose from: {', '.join(options[:12])}{more}."


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun.

    >>> counted(1, "row"), counted(1200, "person", "people")
    ('1 row', '1,200 people')
    """
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def number(name: str, value: object, low: float = 0.0, high: float = math.inf) -> float:
    """`value` as a finite number from `low` to `high`."""
    span = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
    try:
        result = float(value) if isinstance(value, str | numbers.Real) else math.nan
    except (ValueError, OverflowError):
        result = math.nan
    if isinstance(value, bool) or not (low <= result <= high and math.isfinite(result)):
        raise EpipercError(f"{name} is {quoted(value)}; give one finite number {span}.")
    return result


def whole(name: str, value: object, low: int, high: int) -> int:
    """`value` as a whole number from `low` to `high`; `1e5` is one."""
    try:
        result = number(name, value, low, high)
    except EpipercError:
        result = math.nan
    if not result.is_integer():
        raise EpipercError(
            f"{name} is {quoted(value)}; give a whole number from {low:,} to the limit of {high:,}."
        )
    return int(result)
