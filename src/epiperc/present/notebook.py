"""A result as a fragment of HTML, for a notebook."""

from epiperc.present.summaries import opening_and_notes, summary_of
from epiperc.present.templating import render
from epiperc.present.wording import repeat
from epiperc.results.base import Result


def as_html(result: Result) -> str:
    opening, notes = opening_and_notes(result)
    blocks = [*opening, *summary_of(result)]
    return render("notebook.html", blocks=blocks, notes=notes, repeat=repeat(result.inputs))
