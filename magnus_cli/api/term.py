"""The terms of χ and of observables that users hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from magnus_cli.api.diagram import Diagram
from magnus_cli.api.graph import Graph
from magnus_cli.api.symbolic import expression, numerator_expression
from magnus_cli.api.term_graph import TermGraph
from magnus_cli.api.values import WithOwnWeight
from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.term_sheets import Labels, term_panel
from magnus_cli.integrands.feynman_diagrams.given import check_names_every_end, with_interactions
from magnus_cli.integrands.terms import plain as internal
from magnus_cli.integrands.terms.bases import BASES
from magnus_cli.integrands.writing.contents import Contents, OneSum
from magnus_cli.support.painting.picture import notebook_picture
from magnus_cli.support.painting.scene import Panel

if TYPE_CHECKING:
    import sympy


class Origin(NamedTuple):
    """The internal term behind a public one, and the diagram that it is a routing of.

    `taken` are the names of the momenta and points in the whole sum that it belongs to.
    """

    term: internal.Term
    diagram: Diagram
    taken: frozenset[str]


@dataclass(frozen=True, kw_only=True)
class Term(WithOwnWeight):
    """coefficient · ħ^hbar · i^i · couplings · propagators · :fields that are left: (Sec. 2.2).

    For each vertex, from the first: `powers` is the number of fields in its term of the potential,
    `fields` how many are left, and `field_names` which. In a matrix element, `legs` has the vertex
    of each leg. `momenta` and `species` have an item for each edge, kind by kind, as the
    command's columns do. σ counts the symmetries that keep couplings, species and legs.

    >>> from magnus_cli import expand
    >>> term = list(expand("phi3", 2, 0, exact=True))[0]
    >>> term.coefficient, term.couplings, term.fields
    (Fraction(-1, 8), (('lambda3', 2),), (2, 2))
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
    couplings: tuple[tuple[str, int], ...] = ()
    species: tuple[str, ...] = ()
    field_names: tuple[tuple[str, ...], ...] = ()
    leg_momenta: tuple[str, ...] = ()
    routing: str = ""
    singular: bool = False

    def _made_from(self) -> Origin:
        """Return its origin, which is no field, so that no DataFrame and no comparison has it."""
        origin: Origin | None = vars(self).get("_origin")
        if origin is None:
            raise InputError("this term was built or changed by hand; take one of expand or dress")
        return origin

    @property
    def diagram(self) -> Diagram:
        """The Feynman diagram that it is a routing of."""
        return self._made_from().diagram

    def to_sympy(self, numerators: bool = False, *, rules: bool | None = None) -> "sympy.Expr":
        """Return the term as an expression. A propagator is `sympy.Function("Gret")`, and so on.

        Args:
            numerators: Multiply by the placeholders `Vert` and `Num` of its diagram, as in FORM.
            rules: Multiply by its numerator, in the symbol `D` and in scalar products such as
                `sp(k1, v2)`. By default that is done if its theory has a Lagrangian, or its
                diagram a numerator.

        >>> from magnus_cli import expand
        >>> sum(term.to_sympy() for term in expand("phi3", 2, legs=4) if term.family == 1)
        -lambda3**2*Gret(-p1 - p2)/2 - lambda3**2*Gret(p1 + p2)/2
        """
        term, diagram, taken = self._made_from()
        if numerators and rules:
            raise InputError("rules gives the numerator, and numerators its placeholders; give one")
        has_numerator = diagram._theory is not None or bool(diagram.numerator)
        if rules is None:
            rules = has_numerator and not numerators
        if rules:
            if not has_numerator:
                raise InputError("rules needs a term of a theory that has a Lagrangian")
            numerator, names = numerator_expression(diagram._theory, diagram._diagram)
            taken |= names
        if numerators:
            if not term.diagram.has("legs"):
                raise InputError("numerators need the legs of the diagram, which may be none")
            check_names_every_end(given := diagram._given._replace(diagram=term.diagram))
            term = term._replace(diagram=with_interactions(given, diagram._file))
        term = term._replace(propagators=_as_edges(term))
        without_rules = expression(term, self.hbar, numerators, taken)
        return without_rules * numerator if rules else without_rules

    def _panel(self, labels: Labels = None) -> Panel:
        """Return the picture of the term."""
        return term_panel(self._made_from().term, "", labels)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])


def _as_edges(term: internal.Term) -> tuple[internal.Propagator, ...]:
    """Return the propagators with each undirected one starting at its lower end."""
    return tuple(
        [
            line
            if line.kind.is_directed or line.start < line.end
            else internal.oriented(term.diagram, line.line, line.kind, turned=True)
            for line in term.propagators
        ]
    )


def _lines(term: internal.Term, basis: str, kinds: Sequence[str]) -> dict[str, Any]:
    """Return the fields of a `Term` that have an item for each edge."""
    lines = internal.by_kind(_as_edges(term), BASES[basis].kinds)
    edges = {
        name: tuple([(p.start, p.end) for p in lines if p.kind.name == name]) for name in kinds
    }
    return {
        "graph": TermGraph.of_kinds(
            basis, tuple([vertex.name for vertex in term.diagram.vertices]), edges
        ),
        "momenta": tuple([str(p.momentum) for p in lines if p.momentum is not None]),
        "species": tuple([line.field for line in lines if line.field]),
    }


def public_terms(
    contents: Contents, number: int, terms: Iterator[internal.Term], source: Diagram
) -> Iterator[Term]:
    """Yield the terms of one diagram, `source`, as the objects that users hold."""
    basis = contents.dressing.quantity.basis.name
    kinds = [kind.name for kind in contents.kinds]
    momenta = (name.text for name in contents.names if name.role == "momentum")
    taken = frozenset({"hbar", *contents.own_names, *momenta})
    shared = dict[str, Any]()
    # A user's own diagram has no terms of a potential, and its routings have labelled lines.
    is_of_theory = isinstance(contents.sums, OneSum)
    for term in terms:
        vertices = term.diagram.vertices if is_of_theory else ()
        diagram = term.diagram
        omega, sigma, coefficient, i_power = term.numbers
        shared = shared or {
            "hbar": diagram.loops,
            "powers": tuple(len(v.fields) for v in vertices),
            "fields": tuple(len(v.free_fields) for v in vertices),
            "legs": tuple(leg.vertex + 1 for leg in diagram.legs),
            "family": None if contents.sums.has_points else number,
            "couplings": diagram.couplings,
            "field_names": tuple(v.free_fields for v in vertices),
            "leg_momenta": tuple(str(leg.momentum) for leg in diagram.legs),
        }
        public = Term(
            omega=omega,
            sigma=sigma,
            coefficient=coefficient,
            i=i_power,
            routing="" if is_of_theory else term.routing,
            singular=term.singular,
            **_lines(term, basis, kinds),
            **shared,
        )
        vars(public)["_origin"] = Origin(term, source, taken)
        yield public
