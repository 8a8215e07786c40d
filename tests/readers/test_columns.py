"""Which column is which: by the evidence, or as the user says."""

import re

import numpy as np
import pytest
from readers.writing import contacts, pairs

from epiperc.errors import EpipercError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 3", pairs(("1", "2", 3))),
        ("1 2 3\n2 3 1\n3 4 2", pairs(("1", "2", 3), ("2", "3", 1), ("3", "4", 2))),
        ("1 2 5\n1 2 3\n2 3 1", pairs(("1", "2", 8), ("2", "3", 1))),
        ("1 2 20\n2 3 40", pairs(("1", "2", 20), ("2", "3", 40))),
        ("1 101 3\n1 102 5\n2 101 1", pairs(("1", "101", 3), ("1", "102", 5), ("2", "101", 1))),
        ("a b 1\na b 2\nb c 3", pairs(("a", "b", 3), ("b", "c", 3))),
        ("20 1 2\n40 1 2\n60 2 3", pairs(("1", "2", 2), ("2", "3", 1))),
        ("0.5 1 2\n1.5 1 2", pairs(("1", "2", 2))),
        ("3 a b\n4 a b", pairs(("a", "b", 2))),
        ("2020-01-01 10:00:00 1 2\n2020-01-01 10:00:20 1 2", pairs(("1", "2", 2))),
        ("1,2,01/02/2020\n1,2,02/02/2020", pairs(("1", "2", 2))),
        ("1 2 1600000020\n1 2 1600000000", pairs(("1", "2", 2))),
        ("1 2 3 1600000000\n1 2 1 1600000020", pairs(("1", "2", 4))),
        ("1,2,friend\n2,3,work", pairs(("1", "2"), ("2", "3"))),
    ],
)
def test_evidence(read, text, expected):
    assert contacts(read(text)) == expected


@pytest.mark.parametrize("in_order", [False, True])
@pytest.mark.parametrize("heaviest", [3, 40, 1000])
def test_weights_that_look_like_ids(read, heaviest, in_order):
    rng = np.random.default_rng(heaviest)
    every = np.transpose(np.triu_indices(40, 1)) + 1
    for rows in (20, 60, 400):
        chosen = rng.choice(len(every), rows, replace=False)
        weights = rng.integers(1, heaviest + 1, rows)
        table = np.c_[every[np.sort(chosen) if in_order else chosen], weights]
        assert read("\n".join(f"{i} {j} {w}" for i, j, w in table)).total_weight == weights.sum()


def test_doubt_shows_the_rows_and_a_flag_for_each_reading(read):
    text = "1 2 3\n1 3 2\n2 3 1\n"
    with pytest.raises(EpipercError, match="1  2  3\n    1  3  2") as refusal:
        read(text)
    flags = re.findall(r"--columns (\S+)", str(refusal.value))
    assert flags == ["source,target,weight", "time,source,target", "source,target"]
    assert [read(text, columns=flag).total_weight for flag in flags] == [6, 3, 3]


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3\n2 3 4\n3 4 5",
        "1 2 3\n4 5 6\n7 8 9",
        "1 2 3\n2 3 1\n3 1 2",
        "".join(f"{row} {row + 1} {row}\n" for row in range(1, 9)),
    ],
)
def test_columns_that_fit_two_readings_alike_are_refused(read, text):
    with pytest.raises(EpipercError, match="--columns source,target,weight"):
        read(text)


def test_records_out_of_order_are_not_taken_for_weights(read):
    rng = np.random.default_rng(3)
    met = np.array([rng.choice(200, 2, replace=False) for _ in range(100)])
    records = np.c_[rng.permutation(200), met[rng.integers(100, size=200)]]
    with pytest.raises(EpipercError, match="--columns time,source,target"):
        read("\n".join(f"{t} {i} {j}" for t, i, j in records))


def test_years_are_not_taken_for_weights(read):
    text = "a b 2004\nb c 1999\n"
    with pytest.raises(EpipercError, match="--columns source,target,time"):
        read(text)
    assert read(text, unweighted=True).edges == 2


@pytest.mark.parametrize(
    "columns",
    [
        "_,weight,source,target",
        " _ , W , from , to",
        ["_", "weight", "source", "target"],
        "source=who,target=Whom,weight=how long",
        {"source": "who", "target": "whom", "weight": "how long"},
        "source=3,target=4,weight=2",
    ],
)
def test_columns_by_position_or_name(read, columns):
    network = read("site,how long,who,whom\nx,2,a,b\nx,3,b,c\n", columns=columns)
    assert contacts(network) == pairs(("a", "b", 2), ("b", "c", 3))


def test_naming_the_weight_alone(read):
    assert read("from,to,weight,km\na,b,1,9\n", columns="weight=km").total_weight == 9


def test_names_make_a_header_of_unknown_words(read):
    network = read("giver,taker\nann,bob\n", columns="source=giver,target=taker")
    assert list(network.labels) == ["ann", "bob"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("source,traget", "Did you mean 'target'"),
        ("source,source", "twice"),
        ("source,weight", "must give source and target"),
        ("source,target=to", "all by position"),
        ("time,source,target", "names 3 columns"),
        ("source=form,target=to", "no column called 'form'. Did you mean 'from'"),
        ("source=to,target=to", "two roles"),
        (3, "give text"),
    ],
)
def test_wrong_columns(read, columns, message):
    with pytest.raises(EpipercError, match=message):
        read("from,to\n1,2\n", columns=columns)
