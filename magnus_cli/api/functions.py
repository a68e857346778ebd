"""What the commands do, as functions."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Literal, NamedTuple

from magnus_cli.api.graph import GivenEdges, Graph, given_edges
from magnus_cli.coefficients import methods
from magnus_cli.coefficients.weights import table_rows
from magnus_cli.errors import InputError
from magnus_cli.graphs import canonical
from magnus_cli.graphs import graph as internal
from magnus_cli.graphs.graph import Basis, describe
from magnus_cli.graphs.limits import checked_sections
from magnus_cli.graphs.request import Request, Selection
from magnus_cli.magnusian.dress import routings
from magnus_cli.magnusian.expand import Expansion, read_potential
from magnus_cli.reading.diagrams.checked import diagram_from
from magnus_cli.reading.graphs.records import Record, read_basis
from magnus_cli.reading.inputs import read_graphs
from magnus_cli.tables.convert import Conversion
from magnus_cli.tables.entries import completed_row


class Row(NamedTuple):
    """A row of a table. ω is not divided by σ."""

    graph: Graph
    omega: Fraction
    sigma: int


@dataclass(frozen=True, kw_only=True)
class Term:
    """coefficient · ħ^hbar · i^i · Π λ_powers[v] · propagators · :Π φ(x_v)^fields[v]:

    `powers` and `fields` have an item for each vertex, from vertex 1. In a matrix element, `legs`
    has the vertex of each leg, and `momenta` what flows along each edge, red or retarded first.
    """

    graph: Graph
    omega: Fraction
    sigma: int
    coefficient: Fraction
    hbar: int
    i: int
    powers: tuple[int, ...]
    fields: tuple[int, ...]
    legs: tuple[int, ...]
    family: int | None
    momenta: tuple[str, ...]


def _public(rows: Iterable[internal.Row]) -> Iterator[Row]:
    return (Row(Graph._of(graph), omega, sigma) for graph, omega, sigma in rows)


def omega(
    graph: Graph, method: Literal["contraction", "murua", "closed-form"] | None = None
) -> Fraction:
    """The weight ω, not divided by σ. By default the fastest method is used.

    >>> omega(Graph(retarded=[(1, 2)]))
    Fraction(-1, 2)
    """
    return methods.omega(graph._graph, method or methods.FASTEST)


def sigma(graph: Graph) -> int:
    """The symmetry factor σ, with m! for each bundle of m identical edges."""
    return canonical.sigma(graph._graph)


def enumerate_graphs(
    vertices: int,
    loops: int | None = None,
    *,
    exact: bool = False,
    basis: Basis = "color",
    descendants: bool = False,
    cuts: bool = True,
    nonzero: bool = False,
    max_valence: int | None = None,
) -> Iterator[Row]:
    """The rows of `magnus enumerate`, computed as they are asked for."""
    selection = Selection(read_basis(basis), descendants, cuts, nonzero, max_valence)
    sections = checked_sections(Request(selection, vertices, loops, exact))
    return _public(table_rows(selection, sections))


def read_table(source: str | os.PathLike[str]) -> Iterator[Row]:
    """The graphs in a file or a text of any format. A missing ω or σ is computed."""
    for entry in read_graphs(os.fspath(source)):
        graph, value, symmetry = completed_row(entry)
        yield Row(Graph._of(graph, entry.names), value, symmetry)


def convert(rows: Iterable[Row], to: Basis) -> list[Row]:
    """A table in the basis `to`, from the ω values in `rows`."""
    table, to = list(rows), read_basis(to)
    bases = {row.graph.basis for row in table}
    if bases <= {to}:
        return table
    if len(bases) > 1:
        raise InputError("the two bases are mixed")
    if not all(isinstance(row.omega, Rational) for row in table):
        raise InputError("omega must be exact: a Fraction or an int")
    given = ((r.graph._graph, r.omega, f"row {n}") for n, r in enumerate(table, start=1))
    conversion = Conversion(given, to)
    if conversion.inconsistent:
        raise InputError(f"the values contradict each other at {describe(conversion.inconsistent)}")
    return list(_public(conversion.rows()))


def expand(
    potential: str,
    vertices: int,
    loops: int | None = None,
    *,
    exact: bool = False,
    legs: int | None = None,
    basis: Basis = "bw",
    convention: Literal["guo", "brandhuber"] = "guo",
) -> Iterator[Term]:
    """The terms of `magnus expand`."""
    powers = read_potential(potential)
    expansion = Expansion(powers, vertices, loops, exact, read_basis(basis), legs, convention)
    return (
        Term(
            graph=Graph._of(term.graph),
            omega=term.omega,
            sigma=term.sigma,
            coefficient=term.coefficient,
            hbar=term.graph.loops,
            i=term.i_power,
            powers=term.powers,
            fields=term.fields,
            legs=tuple(vertex + 1 for vertex in term.legs),
            family=term.family or None,
            momenta=term.momenta,
        )
        for term in expansion.terms()
    )


def dress(propagators: GivenEdges) -> dict[str, Fraction]:
    """ω for each routing of a Feynman diagram where it is not 0, as `magnus dress` lists them.

    >>> dress([(1, 2)])
    {'R': Fraction(-1, 2), 'A': Fraction(-1, 2)}
    """
    return dict(routings(diagram_from(Record(0, {"propagators": given_edges(propagators)}), "")))
