"""The terms of χ that users hold, and the diagrams that they come from."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from magnus_cli.api.graph import Edge, Graph, TermGraph, Vertex, as_nodes
from magnus_cli.drawing.picture import notebook_picture
from magnus_cli.drawing.scene import Panel
from magnus_cli.drawing.terms import coefficient_text, diagram_panel
from magnus_cli.errors import MagnusError
from magnus_cli.magnusian import diagram as internal
from magnus_cli.magnusian.bases import BASES
from magnus_cli.magnusian.filters import singular_for
from magnus_cli.magnusian.momenta import momentum_text, opposite
from magnus_cli.reading.diagrams.checked import momentum
from magnus_cli.reading.syntax.expressions import parse
from magnus_cli.writing.term_subject import Subject

if TYPE_CHECKING:
    import sympy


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

    def to_sympy(self) -> "sympy.Expr":
        """The term as an expression. A propagator is `sympy.Function("Gret")`, and so on.

        >>> from magnus_cli import expand
        >>> sum(term.to_sympy() for term in expand("phi3", 2, legs=4) if term.family == 1)
        -lambda3**2*Gret(-p1 - p2)/2 - lambda3**2*Gret(p1 + p2)/2
        """
        try:
            import sympy
        except ImportError:
            raise MagnusError(
                "to_sympy needs SymPy: run `pip install sympy`, "
                "or install magnus with its extra [sympy]"
            ) from None

        def point(vertex: int) -> Any:
            return sympy.Symbol(f"x{vertex + 1}")

        result = sympy.Rational(self.coefficient) * sympy.I**self.i
        for name, power in [("hbar", self.hbar), *self.couplings]:
            result *= sympy.Symbol(name) ** power
        for line, (kind, (u, v)) in enumerate(self.graph._lines()):
            arguments = [sympy.Symbol(name) for name in self.species[line : line + 1]]
            if self.momenta:
                flowing = momentum(parse(self.momenta[line]))
                arguments.append(sum(sympy.Rational(n) * sympy.Symbol(name) for name, n in flowing))
            else:  # As in the paper, the later point comes first.
                arguments += map(point, (v, u) if kind.is_directed else (u, v))
            result *= sympy.Function(kind.propagator)(*arguments)
        fields = [
            sympy.Function(f)(point(v)) for v, names in enumerate(self.field_names) for f in names
        ]
        return result * sympy.Function("NO")(sympy.Mul(*fields)) if fields else result

    def _panel(self) -> Panel:
        entering = (momentum(parse(text)) for text in self.leg_momenta)
        legs = tuple(internal.Leg(v - 1, p) for v, p in zip(self.legs, entering, strict=False))
        diagram = internal.Diagram(self.graph._names, (), legs=legs, free_fields=self.field_names)
        caption = [coefficient_text(self.coefficient, self.i, self.hbar, self.couplings)]
        return diagram_panel(diagram, self.graph._lines(), self.species, caption)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])


def terms_of(subject: Subject, number: int, diagram: internal.Diagram) -> Iterator[Term]:
    diagram, theory, basis = subject.ready(diagram), subject.theory, subject.dressing.basis
    flows = [(momentum_text(p), momentum_text(opposite(p))) for p in diagram.momenta or ()]
    species = diagram.species if subject.names_species and diagram.species else ()
    shared: dict[str, Any] = {
        "hbar": diagram.loops,
        "powers": tuple(len(theory.interactions[t].fields) for t in diagram.interactions if theory),
        "fields": tuple(map(len, diagram.free_fields)),
        "legs": tuple(leg.vertex + 1 for leg in diagram.legs or ()),
        "family": None if subject.is_operator else number,
        "couplings": subject.couplings(diagram),
        "field_names": diagram.free_fields,
        "leg_momenta": tuple(momentum_text(leg.momentum) for leg in diagram.legs or ()),
    }
    for codes, weight in subject.dressing.terms(diagram):
        if "singular" not in shared:
            shared["singular"] = diagram.legs is not None and bool(singular_for(diagram))
        # Each edge as the graph has it, with its kind, its line, and whether that is turned.
        edges = []
        for line, (code, (u, v)) in enumerate(zip(codes, diagram.lines, strict=True)):
            turned = code % 2 if subject.kinds[code // 2].is_directed else u > v
            edges.append((code // 2, (v, u) if turned else (u, v), line, turned))
        edges.sort()
        by_kind = {
            kind.name: tuple(edge for position, edge, _, _ in edges if position == n)
            for n, kind in enumerate(subject.kinds)
        }
        yield Term(
            graph=TermGraph.of_kinds(basis, diagram.vertex_names, by_kind),
            omega=weight.omega,
            sigma=weight.sigma,
            coefficient=weight.coefficient,
            i=weight.i_power,
            momenta=tuple(flows[line][turned] for _, _, line, turned in edges if flows),
            species=tuple(species[n][t if theory else 0] for _, _, n, t in edges if species),
            routing="" if theory else subject.dressing.letters(codes),
            **shared,
        )


class Diagram:
    """A Feynman diagram from `read_diagrams`, for `dress`. What its file does not say is None.

    >>> from magnus_cli import read_diagrams
    >>> (bubble,) = read_diagrams("{factor: 1/2, legs: [p->1, -p->2], propagators: [1--2, 1--2]}")
    >>> bubble.factor, bubble.legs, bubble.species
    (Fraction(1, 2), (('p', 1), ('-p', 2)), None)
    """

    __slots__ = ("_diagram", "_file")
    _diagram: internal.Diagram
    # The fields at the ends of the lines in its whole file.
    _file: frozenset[tuple[str, str]]

    @classmethod
    def _of(cls, diagram: internal.Diagram, file: frozenset[tuple[str, str]]) -> "Diagram":
        made = object.__new__(cls)
        made._diagram, made._file = diagram, file
        return made

    @property
    def name(self) -> str:
        return self._diagram.name

    @property
    def vertices(self) -> int:
        return self._diagram.vertices

    @property
    def loops(self) -> int:
        return self._diagram.loops

    @property
    def propagators(self) -> tuple[Edge, ...]:
        """The ends of each line, in the order in which the letters of a routing take them."""
        node = as_nodes(self._diagram.vertex_names)
        return tuple((node[u], node[v]) for u, v in self._diagram.lines)

    @property
    def factor(self) -> Fraction | None:
        """The sign and the symmetry factor."""
        return self._diagram.factor

    @property
    def legs(self) -> tuple[tuple[str, Vertex], ...] | None:
        """The momentum that enters by each leg, and its vertex."""
        legs, node = self._diagram.legs, as_nodes(self._diagram.vertex_names)
        return None if legs is None else tuple((momentum_text(p), node[v]) for v, p, _ in legs)

    @property
    def species(self) -> tuple[str, ...] | None:
        """The field at the first vertex of each line."""
        species = self._diagram.species
        return None if species is None else tuple(field for field, _ in species)

    @property
    def momenta(self) -> tuple[str, ...] | None:
        """What flows along each line, from its first vertex to its second."""
        momenta = self._diagram.momenta
        return None if momenta is None else tuple(map(momentum_text, momenta))

    def __repr__(self) -> str:
        name = f"{self.name!r}, " * bool(self.name)
        return f"<Diagram {name}{' '.join(self._diagram.line_texts()) or 'one vertex'}>"

    def _panel(self) -> Panel:
        plain = BASES["feynman"].kinds[0]
        caption = [self.name[:40]] * bool(self.name)
        caption += [] if self.factor is None else [coefficient_text(self.factor, 0, 0, ())]
        lines = [(plain, line) for line in self._diagram.lines]
        return diagram_panel(self._diagram, lines, self.species or (), caption)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])
