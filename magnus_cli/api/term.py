"""The terms of χ and of observables that users hold."""

from collections.abc import Iterator, Sequence
from dataclasses import InitVar, dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from magnus_cli.api.diagram import Diagram
from magnus_cli.api.graph import Graph, TermGraph
from magnus_cli.api.stored import lines_from_texts, open_old_pickles
from magnus_cli.api.symbolic import expression
from magnus_cli.drawing.picture import notebook_picture
from magnus_cli.drawing.scene import Panel
from magnus_cli.drawing.terms import Labels, term_panel
from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.given import GivenDiagram, check_names_every_end, with_interactions
from magnus_cli.feynman_diagrams.momenta import momentum_text
from magnus_cli.terms import term as internal
from magnus_cli.terms.bases import BASES
from magnus_cli.terms.dressing import TermNumbers
from magnus_cli.writing.contents import Contents

if TYPE_CHECKING:
    import sympy


# A pickled Diagram of release 1.1 names this module first.
open_old_pickles()


class _Origin(NamedTuple):
    """What a term spells. `taken` are the names that its fellows have for momenta and points."""

    term: internal.Term
    diagram: Diagram
    taken: frozenset[str]


@dataclass(frozen=True, kw_only=True)
class Term:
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
    # No field, so that it is in no DataFrame and no comparison.
    _origin: InitVar[_Origin | None] = None

    def __post_init__(self, _origin: _Origin | None) -> None:
        object.__setattr__(self, "_origin", _origin)

    def _made_from(self) -> _Origin:
        """A term that was built by hand or stored by an earlier release has only its fields."""
        origin: _Origin | None = vars(self).get("_origin")
        if origin and _lines(origin.term, self.graph.basis, tuple(self.graph._by_kind())) == {
            "graph": self.graph,
            "momenta": self.momenta,
            "species": self.species,
        }:
            return origin
        legs = list(zip(self.legs, self.leg_momenta, strict=False))
        diagram, lines = lines_from_texts(self.graph, self.species, self.momenta, legs)
        if origin:
            own = origin.term.diagram
            diagram = diagram._replace(worldlines=own.worldlines, sources=own.sources)
        term = internal.Term(
            diagram, lines, TermNumbers(self.omega, self.sigma, self.coefficient, self.i)
        )
        names = {name for line in lines for name, _ in line.momentum or ()}
        names.update(f"x{n + 1}" for n in range(diagram.vertices) if not self.momenta)
        return _Origin(
            term, Diagram._of(GivenDiagram(diagram), frozenset()), frozenset({*names, "hbar"})
        )

    def _with_own_factors(self, term: internal.Term) -> internal.Term:
        """`dataclasses.replace` may have changed them."""
        return term._replace(
            diagram=term.diagram._replace(couplings=self.couplings, free_fields=self.field_names),
            numbers=TermNumbers(self.omega, self.sigma, self.coefficient, self.i),
        )

    @property
    def diagram(self) -> Diagram:
        """The Feynman diagram that it is a routing of."""
        return self._made_from().diagram

    def to_sympy(self, numerators: bool = False) -> "sympy.Expr":
        """The term as an expression. A propagator is `sympy.Function("Gret")`, and so on.

        With `numerators` it has its diagram's `Vert` and `Num`, as in FORM.

        >>> from magnus_cli import expand
        >>> sum(term.to_sympy() for term in expand("phi3", 2, legs=4) if term.family == 1)
        -lambda3**2*Gret(-p1 - p2)/2 - lambda3**2*Gret(p1 + p2)/2
        """
        term, diagram, taken = self._made_from()
        if numerators:
            if term.diagram.legs is None:
                raise InputError("numerators need the legs of the diagram, which may be none")
            check_names_every_end(given := diagram._given._replace(diagram=term.diagram))
            term = term._replace(diagram=with_interactions(given, diagram._file))
        term = self._with_own_factors(term._replace(propagators=_as_edges(term)))
        return expression(term, self.hbar, numerators, taken)

    def _panel(self, labels: Labels = None) -> Panel:
        return term_panel(self._with_own_factors(self._made_from().term), "", labels)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])


def _as_edges(term: internal.Term) -> tuple[internal.Propagator, ...]:
    """In a graph, an edge without a direction starts at its lower end."""
    return tuple(
        [
            line
            if line.kind.is_directed or line.start < line.end
            else internal.oriented(term.diagram, line.line, line.kind, turned=True)
            for line in term.propagators
        ]
    )


def _lines(term: internal.Term, basis: str, kinds: Sequence[str]) -> dict[str, Any]:
    """The fields of a `Term` that have an item for each edge."""
    lines = internal.by_kind(_as_edges(term), BASES[basis].kinds)
    edges = {
        name: tuple([(p.start, p.end) for p in lines if p.kind.name == name]) for name in kinds
    }
    return {
        "graph": TermGraph.of_kinds(basis, term.diagram.vertex_names, edges),
        "momenta": tuple([momentum_text(p.momentum) for p in lines if p.momentum is not None]),
        "species": tuple([line.field for line in lines if line.field]),
    }


def public_terms(
    contents: Contents, number: int, terms: Iterator[internal.Term], source: Diagram
) -> Iterator[Term]:
    """Those of one diagram."""
    basis, kinds = contents.dressing.weighing.basis, [kind.name for kind in contents.kinds]
    momenta = (name.text for name in contents.names if name.role == "momentum")
    taken, shared = frozenset({"hbar", *contents.own_names, *momenta}), dict[str, Any]()
    for term in terms:
        diagram, (omega, sigma, coefficient, i_power) = term.diagram, term.numbers
        shared = shared or {
            "hbar": diagram.loops,
            "powers": tuple(len(v.fields) for v in diagram.interactions or () if contents.total),
            "fields": tuple(map(len, diagram.free_fields)),
            "legs": tuple(leg.vertex + 1 for leg in diagram.legs or ()),
            "family": None if contents.has_points else number,
            "couplings": diagram.couplings or (),
            "field_names": diagram.free_fields,
            "leg_momenta": tuple(momentum_text(leg.momentum) for leg in diagram.legs or ()),
        }
        yield Term(
            omega=omega,
            sigma=sigma,
            coefficient=coefficient,
            i=i_power,
            routing="" if contents.total else term.routing,
            singular=term.singular,
            _origin=_Origin(term, source, taken),
            **_lines(term, basis, kinds),
            **shared,
        )
