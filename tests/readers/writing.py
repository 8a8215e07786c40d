"""Synthetic networks, and the ways in which people and their tools write them down."""

import bz2
import csv
import gzip
import io
import lzma
import tarfile
import zipfile

import networkx as nx
import numpy as np

NAMES = ["Ann Lee", "José", "Zoë", "007", "7", "NA", "1e3", "O'Neil", "b, c", "x;y", "Müller"]


def random_graph(seed, named=False, weighted=True):
    """A connected synthetic graph whose labels are text."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(12, 30))
    graph = nx.connected_watts_strogatz_graph(size, 4, 0.5, seed=seed)
    labels = [str(number) for number in rng.permutation(3 * size)[:size]]
    if named:
        labels = [*NAMES, *(f"p{number}" for number in range(size - len(NAMES)))]
    graph = nx.relabel_nodes(graph, dict(enumerate(labels)))
    if weighted:
        for *_, attributes in graph.edges(data=True):
            attributes["weight"] = int(rng.integers(1, 400)) / 4
    return graph


def contacts(source):
    """The weight of each pair, in a Network or a NetworkX graph."""
    if isinstance(source, nx.Graph):
        return {frozenset((a, b)): w for a, b, w in source.edges(data="weight", default=1)}
    weights = np.ones(source.edges) if source.weights is None else source.weights
    pairs = zip(source.sources.tolist(), source.targets.tolist(), weights.tolist(), strict=True)
    return {frozenset((source.labels[a], source.labels[b])): w for a, b, w in pairs}


def pairs(*rows):
    """The same form, from rows of two people and perhaps a weight."""
    return {frozenset(row[:2]): (*row, 1)[2] for row in rows}


def delimited(rows, delimiter=",", quote_all=False, decimal="."):
    text = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(
        [str(cell).replace(".", decimal) if isinstance(cell, float) else cell for cell in row]
        for row in rows
    )
    return text.getvalue()


def zipped(data, **others):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in {"contacts.dat": data, **others}.items():
            archive.writestr(name, member)
    return content.getvalue()


def tarred(data):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:bz2") as archive:
        for name, member in {"set/README.set": b"About", "set/out.set": data}.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(member)
            archive.addfile(entry, io.BytesIO(member))
    return content.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": zipped,
    "tar": tarred,
}


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def by_networkx(write):
    def written(graph):
        content = io.BytesIO()
        write(graph, content)
        return content.getvalue()

    return written


def edge_rows(graph):
    return [("source", "target", "weight"), *graph.edges(data="weight")]


FORMATS = {
    "csv": lambda graph: delimited(edge_rows(graph)).encode(),
    "xlsx": lambda graph: workbook(Sheet1=edge_rows(graph)),
    "matrix": lambda graph: nx.to_pandas_adjacency(graph).to_csv().encode(),
    "graphml": by_networkx(nx.write_graphml_xml),
    "gexf": by_networkx(nx.write_gexf),
    "gml": by_networkx(nx.write_gml),
    "pajek": by_networkx(nx.write_pajek),
    "networkx": by_networkx(lambda graph, to: nx.write_edgelist(graph, to, delimiter="\t")),
}
