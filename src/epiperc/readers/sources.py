"""The one door through which every command takes its SOURCE."""

import difflib
import numbers
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from epiperc.errors import EpipercError, quoted
from epiperc.model import spelling
from epiperc.model.degrees import FAMILIES, as_degrees
from epiperc.model.distributions import Law
from epiperc.model.groups import Groups
from epiperc.model.model import Model
from epiperc.model.strategies import Strategy
from epiperc.networks.network import Network

if TYPE_CHECKING:
    from epiperc.readers.columns import Columns
    from epiperc.readers.documents import Document
    from epiperc.readers.scenario import Scenario

WELL_MIXED = "well-mixed"


@dataclass(frozen=True, eq=False)
class Source:
    """A population, and whatever else its scenario says.

    `contacts` is None for a well-mixed population. `group_traits` and `settings` hold only what
    the scenario gives. `files` are all the files that were read.
    """

    name: str
    contacts: Network | Groups | None
    model: Model = field(default_factory=Model)
    group_traits: Mapping[str, Mapping[str, Law]] = field(default_factory=dict)
    strategies: Mapping[str, Strategy] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    is_survey: bool = False


class _Options(NamedTuple):
    columns: "Columns | None"
    unweighted: bool
    people: Any
    degrees_column: str | None
    encoding: str | None

    def given(self) -> dict[str, Any]:
        return {k: v for k, v in self._asdict().items() if v is not None and v is not False}

    def allow(self, kind: str, *allowed: str) -> None:
        """Refuse the options that mean nothing for a source of this `kind`."""
        for option in self.given():
            if option not in allowed:
                flag = "--" + option.replace("_", "-")
                raise EpipercError(f"{flag} has no meaning for {kind}; leave it out.")


def load_source(
    source: Any,
    *,
    columns: "Columns | None" = None,
    unweighted: bool = False,
    people: Any = None,
    degrees_column: str | None = None,
    encoding: str | None = None,
) -> Source:
    """Read a network, degrees, a survey or a scenario. The keywords override a scenario's keys.

    >>> load_source("poisson:4").contacts.degrees[0].mean
    4.0
    """
    options = _Options(columns, bool(unweighted), people, degrees_column, encoding)
    if isinstance(source, str) and _is_spelling(source):
        return _from_spelling(source, options)
    if not isinstance(source, str | os.PathLike):
        return _from_object(source, options)
    from epiperc.readers.documents import open_document

    path = os.fsdecode(source)
    document = open_document(path, encoding)
    if document.is_scenario or (path.lower().endswith(".toml") and _has_keys(document)):
        return _from_scenario(path, document, options)
    return _from_file(path, document, options)


def _has_keys(document: "Document") -> bool:
    return re.search(rb"(?m)=|^\s*\[", document.data) is not None


def _is_spelling(text: str, folder: Path = Path()) -> bool:
    """Whether `text` is meant as a spelling, right or wrong, rather than as a path."""
    if os.path.isfile(folder / text) or re.search(r"[/\\]|\.[A-Za-z]\w*$", text):
        return False
    word = text.strip().lower()
    if ":" in word or spelling.is_table(word):
        return True
    return bool(difflib.get_close_matches(word, [*FAMILIES, WELL_MIXED], 1, 0.8))


def _paths(*given: object) -> tuple[Path, ...]:
    names = [os.fsdecode(path) for path in given if isinstance(path, str | os.PathLike)]
    return tuple(Path(os.path.expanduser(name)) for name in names if name != "-")


def _from_spelling(text: str, options: _Options) -> Source:
    word = re.sub("[ _]", "-", text.strip().lower())
    if word == WELL_MIXED:
        options.allow("a well-mixed population")
        return Source(text, None)
    if difflib.get_close_matches(word, [WELL_MIXED], 1, 0.7):
        raise EpipercError(f"{quoted(text)} is no file or spelling. Did you mean {WELL_MIXED!r}?")
    degrees = as_degrees(text)
    options.allow("a degree spelling")
    return Source(text, Groups.single(degrees))


def _from_file(path: str, document: "Document", options: _Options) -> Source:
    if options.degrees_column is not None:
        from epiperc.readers.delimited import read_table
        from epiperc.readers.survey import read_survey

        options.allow("a survey", "degrees_column", "encoding")
        column = str(options.degrees_column)
        groups = read_survey(read_table(document, [column]), column)
        return Source(path, groups, files=_paths(path), notes=groups.notes, is_survey=True)
    from epiperc.readers.files import network_in
    from epiperc.readers.people import with_people

    network = network_in(document, options.columns, options.unweighted)
    if options.people is not None:
        network = with_people(network, options.people, options.encoding)
    return Source(path, network, files=_paths(path, options.people), notes=network.notes)


def _from_object(source: Any, options: _Options) -> Source:
    from epiperc.readers.objects import as_network, is_frame

    if options.degrees_column is not None and is_frame(source):
        from epiperc.readers.frames import frame_table
        from epiperc.readers.survey import read_survey

        options.allow("a survey in a DataFrame", "degrees_column")
        groups = read_survey(frame_table(source), str(options.degrees_column))
        return Source("the DataFrame", groups, notes=groups.notes, is_survey=True)
    if _is_degrees(source):
        options.allow("a distribution of degrees")
        return Source("the degrees given", Groups.single(as_degrees(source)))
    options.allow(f"a {type(source).__name__}", "columns", "unweighted", "people")
    network = as_network(
        source, columns=options.columns, unweighted=options.unweighted, people=options.people
    )
    return Source(network._name, network, files=_paths(options.people), notes=network.notes)


def _is_degrees(source: Any) -> bool:
    if hasattr(source, "ppf") or hasattr(source, "icdf") or isinstance(source, dict | range):
        return True
    if isinstance(source, list | tuple):
        return bool(source) and isinstance(source[0], numbers.Real)
    if isinstance(source, Mapping):
        return not type(source).__module__.startswith("networkx")
    return getattr(source, "ndim", None) == 1 and not hasattr(source, "tocoo")


def _from_scenario(path: str, document: "Document", options: _Options) -> Source:
    from epiperc.readers.scenario import check_groups, parse_scenario

    try:
        scenario = parse_scenario(document)
        source, declared = _population(scenario, Path(os.path.expanduser(path)).parent, options)
        contacts = source.contacts
        names: tuple[str, ...] = ()
        if contacts is not None:
            names = contacts.names if isinstance(contacts, Groups) else contacts._people.group_names
        check_groups(scenario, names, set(declared) - set(names))
    except EpipercError as error:
        raise EpipercError(f"{document.name}: {error}") from None
    return replace(
        source,
        name=path,
        model=scenario.model,
        group_traits={name: laws for name, laws in scenario.group_traits.items() if name in names},
        strategies=scenario.strategies,
        settings=scenario.settings,
        files=(*_paths(path), *source.files),
        notes=(*source.notes, *document.notes),
    )


def _population(scenario: "Scenario", folder: Path, given: _Options) -> tuple[Source, list[str]]:
    """A scenario's contacts, and the names of the groups that it declares itself."""
    from epiperc.readers.documents import open_document
    from epiperc.readers.scenario import matrix_groups, refuse_recipes, wired_groups

    keys = scenario.keys
    people = None if keys.people is None else folder / os.path.expanduser(keys.people)
    column = None if keys.degrees_column is None else str(keys.degrees_column)
    options = _Options(keys.columns, keys.unweighted, people, column, keys.encoding)
    options = options._replace(**given.given())
    matrix_keys = sorted(keys.model_fields_set & {"contact_matrix", "population", "names"})
    if keys.network is not None:
        if matrix_keys:
            raise EpipercError(f"network and {matrix_keys[0]} cannot both be used; remove one.")
        refuse_recipes(scenario, "network")
        if _is_spelling(keys.network, folder):
            return _from_spelling(keys.network, options._replace(encoding=None)), []
        path = "-" if keys.network == "-" else str(folder / os.path.expanduser(keys.network))
        return _from_file(path, open_document(path, options.encoding), options), []
    if not matrix_keys and not scenario.groups:
        raise EpipercError(
            'there are no contacts. Give network = "FILE" or a degree spelling, contact_matrix '
            "and population, or [groups.NAME] tables with share and degrees."
        )
    options.allow("a scenario without `network`", "encoding")
    files: list[Path] = []
    if matrix_keys:
        groups, names, files = matrix_groups(scenario, folder, options.encoding)
    else:
        groups, names = wired_groups(scenario)
    return Source("", groups, files=tuple(files), notes=groups.notes), names
