"""Adjacency matrices in a table, with or without names for their rows and columns."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from epiperc.arrays import Array, Floats
from epiperc.errors import EpipercError, counted, quoted
from epiperc.networks.labels import Labels
from epiperc.readers import evidence, vocabulary
from epiperc.readers.cells import numbers_in
from epiperc.readers.listing import Listing, matrix_listing, sorted_labels
from epiperc.readers.table import Table

_WIDEST_EDGE_LIST = 5
_EMPTY = vocabulary.MISSING | {"x"}


def looks_like_matrix(values: Array) -> bool:
    """Whether a square of numbers is a matrix, rather than as many rows of an edge list."""
    size = len(values)
    if size > _WIDEST_EDGE_LIST or not (values.diagonal() > 0).any():
        return size > 1
    return bool(
        (np.isin(values, (0, 1)).all() and size > 2) or (size > 3 and (values == values.T).all())
    )


def read_adjacency(table: Table, unweighted: bool) -> Listing | None:
    """The contacts in `table` if it is an adjacency matrix."""
    header, size, width = table.header, table.rows, table.width
    if abs(width - size) > 1 or width < 2 or (header and _names_roles(header, table)):
        return None
    if header is None and size == width + 1 and width > 2:
        # The first row may be a header of numbers.
        header = tuple(str(_written(table, at)[0]).strip() for at in range(width))
        if len(set(header)) < width or not all(name.isdigit() for name in header):
            return None
        below = [column[1:] for column in table.columns]
        body = replace(
            table,
            header=header,
            columns=below,
            written=None,
            place=lambda row: table.place(row + 1),
        )
        return _listing(body, header, header, unweighted) if _is_square(body, strict=True) else None
    if width == size:
        if not _is_square(table, strict=False):
            return None
        names = header or [str(at) for at in range(size)]
        return _listing(table, names, names, unweighted)
    if width < size:
        return None
    names = [str(name).strip() for name in _written(table, 0)]
    if header is not None and set(header[1:]) == set(names):
        return _listing(table, names, header[1:], unweighted)
    numbered = names in ([str(at + base) for at in range(size)] for base in (0, 1))
    if header is not None and not header[0] and numbered and _is_square(table, strict=True):
        return _listing(table, header[1:], header[1:], unweighted)
    if header is not None and size > 2 and _is_square(table, strict=False):
        if vocabulary.is_generic(header[1:]) or [f"X{name}" for name in names] == [*header[1:]]:
            return _listing(table, names, names, unweighted)
        row = next(at for at, name in enumerate(names) if name != header[at + 1])
        raise EpipercError(
            f"{table.place(row)}: the matrix has a row {quoted(names[row])} where its column is "
            f"{quoted(header[row + 1])}. Give rows and columns the same names."
        )
    if header is None and size > 2 and _is_square(table, strict=True):
        return _listing(table, names, names, unweighted)
    return None


def _written(table: Table, at: int) -> Array:
    return table.written(at) if table.written else table.columns[at]


def _names_roles(header: Sequence[str], table: Table) -> bool:
    """Whether the header is an edge list's, and not people called a and b, or P1 and P2."""
    roles = [vocabulary.role_of(name) for name in header]
    if roles.count("end") < 2 or set(header[1:]) == set(map(str, table.columns[0])):
        return False
    return table.width == 2 or (
        any(role in ("weight", "time") for role in roles[:5])
        and all(role or len(name) != 1 for role, name in zip(roles, header, strict=True))
    )


def _is_square(table: Table, strict: bool) -> bool:
    """Whether the last columns make a matrix; if `strict`, one with an empty diagonal."""
    columns = range(table.width - table.rows, table.width)
    samples = [evidence.sample_of(table, at) for at in columns[: 2 * _WIDEST_EDGE_LIST]]
    if not all(sample.is_numeric or sample.kind == "blank" for sample in samples):
        return False
    corner = np.column_stack([s.values if s.is_numeric else np.zeros(table.rows) for s in samples])[
        : len(samples)
    ]
    if strict and table.rows <= _WIDEST_EDGE_LIST:
        return not (corner.diagonal() > 0).any()
    return looks_like_matrix(corner)


def _listing(
    table: Table, rows: Sequence[Hashable], columns: Sequence[Hashable], unweighted: bool
) -> Listing:
    for names in (rows, columns):
        if len(set(names)) < len(names) or "" in names:
            twice = next(name for name in names if name == "" or names.count(name) > 1)
            cause = f"the name {quoted(twice)} twice" if twice != "" else "a blank name"
            raise EpipercError(f"{table.name}: the matrix has {cause}; give each person their own.")
    labels, position = sorted_labels([*rows, *columns], text=True)
    entries = [_entries(table, at, len(rows), position) for at in range(len(columns))]
    notes = list(table.notes)
    if blanks := sum(count for *_, count in entries):
        notes.append(f"Took {counted(blanks, 'blank cell')} of the matrix as no contact.")
    return matrix_listing(
        labels,
        np.concatenate([position[found] for found, _, _ in entries]),
        np.repeat(position[len(rows) :], [len(found) for found, _, _ in entries]),
        np.concatenate([values for _, values, _ in entries]),
        f"{'an' if table.kind[:1] in 'E' else 'a'} {table.kind} adjacency matrix".replace(
            "  ", " "
        ),
        notes,
        unweighted=unweighted,
    )


def _entries(table: Table, at: int, size: int, position: Array) -> tuple[Array, Floats, int]:
    """The rows and values of a column's contacts, and how many of its cells are blank."""
    column = table.width - size + at
    what, way_out = f"the entry in {table.title(column)}", "Write 0 for no contact."
    values = numbers_in(table, column, what, way_out, missing=_EMPTY)
    off_diagonal = position[:size] != position[size + at]
    blank = np.flatnonzero(np.isnan(values) & off_diagonal)
    for row in blank.tolist():
        if str(table.columns[column][row]).strip().lower() == "x":
            raise EpipercError(f"{table.place(row)}: {what} is 'x'. Write 1 for a contact.")
    found = np.flatnonzero(values > 0)
    return found, values[found], len(blank)


def dense_listing(values: Array, labels: Labels, name: str, unweighted: bool) -> Listing:
    """The contacts of a square array from Python."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise EpipercError(
            f"{name} is square, but not all numbers; give 0 for no contact."
        ) from None
    rows, columns = np.nonzero(numbers)
    return sparse_listing(rows, columns, numbers[rows, columns], labels, name, unweighted)


def sparse_listing(
    rows: Array, columns: Array, values: Floats, labels: Labels, name: str, unweighted: bool
) -> Listing:
    """The contacts of the entries of a matrix from Python."""
    if not (valid := np.isfinite(values) & ((values >= 0) | unweighted)).all():
        at = int(valid.argmin())
        raise EpipercError(
            f"{name}, row {labels[int(rows[at])]!r}, column {labels[int(columns[at])]!r}: the "
            f"entry is {values[at]:g}; weights are finite and 0 or more. Write 0 for no contact."
        )
    return matrix_listing(
        labels, rows, columns, values, "an adjacency matrix", unweighted=unweighted
    )
