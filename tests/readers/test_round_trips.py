"""Random networks, written in every format and dialect, read back the same."""

import io
import re

import networkx as nx
import numpy as np
import pytest
import scipy.io
from readers.writing import FORMATS, PACKERS, contacts, delimited, edge_rows, random_graph

from epiperc.errors import EpipercError

HEADERS = [
    None,
    ("source", "target", "weight"),
    ("FROM", "TO", "Duration (s)"),
    ("id1", "id2", "n_contacts"),
    ("Person A", "Person B", "totalTime"),
    ("i", "j", "w"),
]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize("form", FORMATS)
def test_formats(read, form, named):
    for seed in range(4):
        graph = random_graph(seed, named)
        network = read(FORMATS[form](graph))
        assert contacts(network) == contacts(graph)
        assert set(network.labels) == set(graph)


@pytest.mark.parametrize("form", ["matrix", "graphml", "gexf", "gml", "pajek"])
def test_formats_that_keep_people_without_contacts(read, form):
    graph = random_graph(1, weighted=False)
    graph.add_node("alone")
    network = read(FORMATS[form](graph))
    assert (set(network.labels), network.weights) == (set(graph), None)


@pytest.mark.parametrize("packing", PACKERS)
@pytest.mark.parametrize("form", ["csv", "graphml", "xlsx"])
def test_archives(read, form, packing):
    graph = random_graph(5, named=True)
    assert contacts(read(PACKERS[packing](FORMATS[form](graph)))) == contacts(graph)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market(read, dense, symmetry):
    graph = random_graph(2)
    matrix = nx.to_numpy_array(graph) if dense else nx.to_scipy_sparse_array(graph)
    content = io.BytesIO()
    scipy.io.mmwrite(content, matrix, symmetry=symmetry)
    numbered = nx.relabel_nodes(graph, {label: str(at) for at, label in enumerate(graph, 1)})
    assert contacts(read(content.getvalue())) == contacts(numbered)


def dialect_of(graph, rng):
    """The edge list of `graph`, with every choice of how to save it made at random."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    edges = edge_rows(graph)[1:]
    rows = [edges[at] for at in rng.permutation(len(edges))]
    header, delimiter = pick(*HEADERS), pick(*",;\t |")
    if header and pick(0, 1):
        order = rng.permutation(3)
        header, *rows = ([row[at] for at in order] for row in [header, *rows])
    if header and pick(0, 0, 1):
        header, rows = ("", *header), [(at, *row) for at, row in enumerate(rows)]
    text = delimited([header, *rows] if header else rows, delimiter, pick(0, 0, 1), pick(".", ","))
    lines = text.splitlines()
    if pick(0, 0, 1):
        lines = [line + delimiter for line in lines]
    for filler in pick([], ["", delimiter * 2], ["# a comment, with; marks", "% another"]):
        lines.insert(rng.integers(len(lines) + 1), filler)
    lines[:0] = pick([], [], ["Synthetic contacts of a school year", ""])
    end = pick("\n", "\r\n", "\r")
    return (end.join(lines) + pick("", end, 2 * end)).encode(pick(*ENCODINGS))


@pytest.mark.parametrize("named", [False, True])
def test_dialects(read, named):
    rng = np.random.default_rng(7)
    for seed in range(150):
        graph = random_graph(seed % 10, named)
        content = dialect_of(graph, rng)
        assert contacts(read(content)) == contacts(graph), content


@pytest.mark.parametrize("step", [1, 20])
@pytest.mark.parametrize("layout", ["{t} {i} {j}", "{t}\t{i}\t{j}\t1A\t2B", "{i},{j},{t}"])
def test_timed_records_without_a_header(read, layout, step):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        edges = list(random_graph(seed).edges)
        records = [edges[at] for at in rng.integers(len(edges), size=200)]
        lines = [layout.format(t=step * (at // 2), i=i, j=j) for at, (i, j) in enumerate(records)]
        counts = {frozenset(pair): records.count(pair) for pair in records}
        assert contacts(read("\n".join(lines))) == counts


def test_row_order_does_not_change_the_network(read):
    header, *rows = edge_rows(random_graph(3, named=True))
    one = read(delimited([header, *rows]))
    other = read(delimited([header, *((b, a, w) for a, b, w in reversed(rows))]))
    assert list(one.labels) == list(other.labels)
    assert one.to_frame().equals(other.to_frame())


def mutated(content, rng):
    data = bytearray(content)
    for _ in range(rng.integers(1, 4)):
        at = int(rng.integers(len(data) + 1))
        span = int(rng.choice([0, 1, 1, 5, 40, len(data)]))
        junk = [
            b"",
            b"",
            b'"',
            b"\n",
            b",",
            b" ",
            b"-",
            b"#",
            b"9" * 25,
            b"[",
            b"<",
            b"\xe9",
            b"\0",
        ]
        data[at : at + span] = junk[rng.integers(len(junk))]
    return bytes(data)


SAMPLES = FORMATS | {
    "timed": lambda graph: "".join(f"{20 * t} 1 {t % 3 + 2}\n" for t in range(9)).encode(),
    "mtx": lambda graph: b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 .5\n3 1 2\n",
    "konect": lambda graph: b"% bip positive\n% 2 2 1\n1 1 2 1247658439\n2 1 1 1247658459\n",
    **{name: lambda g, pack=pack: pack(FORMATS["csv"](g)) for name, pack in PACKERS.items()},
}


@pytest.mark.parametrize("form", SAMPLES)
def test_a_damaged_file_gives_a_network_or_an_error_that_names_it(read, form):
    rng = np.random.default_rng(11)
    graph = random_graph(0, named=True)
    content = SAMPLES[form](graph.subgraph(list(graph)[:5]))
    for _ in range(80):
        try:
            notes = read(mutated(content, rng)).notes
        except EpipercError as error:
            notes = [str(error).splitlines()[0]]
        assert "contacts.txt" in notes[0]
        assert not any(re.search("[\r\n]", note) for note in notes)
