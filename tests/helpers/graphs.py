"""Making graphs for tests."""

from itertools import combinations

from hypothesis import strategies as st

from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import table_rows
from magnus_cli.tables.reading.inputs import read_graphs
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.formulas.closed_form_batch import closed_form_batch
from magnus_cli.weights.graphs.graph import make_graph
from magnus_cli.weights.graphs.stacks import stacked


def parse(text):
    (entry,) = read_graphs(text)
    return entry.graph


def batch_omegas(listed):
    values = [None] * len(listed)
    for stack, positions in stacked(listed):
        found = closed_form_batch(stack)
        for row, position in enumerate(positions):
            values[position] = found.at(row)
    return values


def table(vertices, loops=None, exact=False, **options):
    selection = Selection(**options)
    sections = Request(selection, vertices, loops, exact).sections()
    return list(table_rows(Table(selection, tuple(sections))))


@st.composite
def graphs(draw, basis=None, most_vertices=6, most_loops=4, parallel=True, one_kind=False):
    """Connected, acyclic and arbitrarily labelled; more often than not, with ω ≠ 0."""
    basis = basis or draw(st.sampled_from(["color", "bw"]))
    vertices = draw(st.integers(2, most_vertices))
    tree = [(draw(st.integers(0, v - 1)), v) for v in range(1, vertices)]
    pairs = [pair for pair in combinations(range(vertices), 2) if parallel or pair not in tree]
    more = st.lists(st.sampled_from(pairs), max_size=most_loops, unique=not parallel)
    links = tree + (draw(more) if pairs else [])
    time, operator = (draw(st.permutations(range(vertices))) for _ in range(2))
    edges = [(u, v) if time[u] < time[v] else (v, u) for u, v in links]
    if one_kind:
        second = [False] * len(edges)
    elif draw(st.integers(0, 3)) == 0:
        second = [draw(st.booleans()) for _ in edges]
    elif basis == "color":
        second = [operator[u] > operator[v] for u, v in edges]
    else:
        retarded = len(tree) + 2 * draw(st.integers(0, (len(edges) - len(tree)) // 2))
        second = [i >= retarded for i in range(len(edges))]
    kinds = ([e for e, s in zip(edges, second, strict=True) if s == k] for k in (False, True))
    return make_graph(basis, vertices, *kinds)
