"""Calls of release 1.0.0 against what it wrote, which is in `released/`."""

import gzip
import json
import re
from collections import Counter

import pytest
from support.shell import ROOT, csv_rows, output

from magnus_cli.graphs.canonical import canonical_labels
from magnus_cli.graphs.graph import make_graph

WRITTEN = json.loads(gzip.decompress((ROOT / "tests/released/outputs.json.gz").read_bytes()))


def terms(text):
    """The columns, the rows whatever their labels and momenta, and which share a family."""
    rows, families = csv_rows(text), {}
    for row in rows:
        kinds, vertices = list(row)[2:4], int(row["vertices"])
        edges = [
            [tuple(int(v) - 1 for v in re.split("-[->]", e)) for e in row[k].split()] for k in kinds
        ]
        graph = make_graph("color" if "red" in row else "bw", vertices, *edges)
        marks = [
            re.findall(rf"\(x{v}\)(\S*)", row.get("fields", ""))
            + re.findall(rf"(p\d+)->{v}", row.get("legs", ""))
            for v in range(1, vertices + 1)
        ]
        label = canonical_labels(graph, list(map(tuple, marks)))
        marked = graph.relabelled(label), repr(sorted(zip(label, marks, strict=True)))
        families.setdefault(row.get("family"), Counter())[(marked, *list(row.values())[4:10])] += 1
    sizes = [(row["vertices"], row["loops"]) for row in rows]
    return (
        text.partition("\n")[0],
        sizes,
        sorted(sorted(family.items()) for family in families.values()),
    )


@pytest.mark.parametrize("command", WRITTEN)
def test_a_released_call(command):
    same = terms if command.startswith("expand") else str
    assert same(output(command)) == same(WRITTEN[command])
