"""The Feynman diagrams that users hold: of a theory, from a file, or built by hand."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from magnus_cli.api.graph import Edge, GivenEdges, Vertex, as_nodes, given_edges
from magnus_cli.errors import InputError
from magnus_cli.integrands.drawing.term_sheets import Labels, diagram_panel
from magnus_cli.integrands.feynman_diagrams import diagram as internal
from magnus_cli.integrands.feynman_diagrams.couplings import couplings_text, product_of
from magnus_cli.integrands.feynman_diagrams.given import GivenDiagram, species_of, with_interactions
from magnus_cli.integrands.reading.diagram_files.checked import diagram_from
from magnus_cli.support.painting.picture import notebook_picture
from magnus_cli.support.painting.scene import Panel
from magnus_cli.support.syntax.records import Record, field_name
from magnus_cli.support.syntax.yaml_syntax import Pair, Pairs

Entering = tuple[tuple[str, Vertex], ...]
Value = TypeVar("Value")


def _as_read(key: str, value: Any) -> Any:
    """Return a value as the readers take it, so that it passes the same checks as a file's."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    if key == "couplings":
        powers = value.items() if isinstance(value, Mapping) else value
        return [
            power if isinstance(power, str) else couplings_text((tuple(power),)) for power in powers
        ]
    if isinstance(value, set | frozenset) and key not in ("off_shell", "worldline_lines"):
        raise InputError(f"{key}: a set has no order; give a list")
    if key == "propagators":
        return given_edges(value)
    if isinstance(value, Mapping):
        return Pairs(Pair(str(name), _as_read(name, entry), 0) for name, entry in value.items())
    entries = [_as_read("", entry) for entry in value]
    is_entering = key in ("legs", "sources")
    return ["->".join(entry) if is_entering and type(entry) is list else entry for entry in entries]


def read_keys(keys: Mapping[str, Any]) -> GivenDiagram:
    """Read a diagram from a dict that has the keys of our YAML."""
    fields: dict[str, Any] = {}
    for key, value in keys.items():
        name = field_name(str(key), fields)
        try:
            fields |= {} if value is None else {name: _as_read(name, value)}
        except InputError:
            raise
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: cannot read {value!r}") from error
    given = diagram_from(Record(0, fields), "")
    for _, cause in given.unread:
        raise InputError(cause)
    return given


class Diagram:
    """A Feynman diagram, for `dress`. It has the keys of the YAML; what is not said is None.

    A keyword takes what the YAML has, or what the attribute of that name gives.

    Args:
        propagators: The lines, as pairs of vertices or as a text such as "1--2 1--2".
        name: What to call it.
        factor: Its sign and symmetry factor.
        couplings: Names with their powers, such as "g^2 m".
        legs: The vertex of each leg, alone or after the momentum that enters there.
        leg_ends: The number of each leg's end, if that of leg k is not −k.
        species: The field at the first vertex of each line.
        momenta: What flows along each line, from its first vertex to its second.
        off_shell: The lines that cannot go on shell, counted from 1.
        interactions: For each vertex, its `couplings`, its `fields` and their `ends`.
        worldlines: The worldline of each vertex, where 0 is the bulk.
        worldline_lines: The lines that run along a worldline, counted from 1.
        sources: The momentum that enters from a worldline, and its vertex.
        numerator: The product of its Feynman rules, as `diagrams(…, rules=True)` gives it.

    >>> bubble = Diagram([(1, 2), (1, 2)], factor="1/2", legs=["p->1", ("-p", 2)])
    >>> bubble.factor, bubble.legs, bubble.species
    (Fraction(1, 2), (('p', 1), ('-p', 2)), None)
    """

    __slots__ = ("_file", "_given", "_theory")
    _given: GivenDiagram
    # The fields at the ends of the lines in its whole file, or its theory.
    _file: frozenset[tuple[str, str]]
    # The text of its theory, if that has a Lagrangian.
    _theory: str | None

    def __init__(
        self,
        propagators: GivenEdges,
        *,
        name: str | None = None,
        factor: Fraction | int | str | None = None,
        couplings: str | Mapping[str, int] | Iterable[tuple[str, int]] | None = None,
        legs: Iterable[Vertex | tuple[str, Vertex]] | None = None,
        leg_ends: Iterable[int] | None = None,
        species: Iterable[str] | None = None,
        momenta: Iterable[str] | None = None,
        off_shell: Iterable[int] | None = None,
        interactions: Iterable[Mapping[str, Any]] | None = None,
        worldlines: Iterable[int] | None = None,
        worldline_lines: Iterable[int] | None = None,
        sources: Iterable[str | tuple[str, Vertex]] | None = None,
        numerator: str | None = None,
    ) -> None:
        keys = {key: value for key, value in locals().items() if key != "self"}
        self._given = read_keys(keys)
        self._file = species_of([self._given])
        self._theory = None

    @classmethod
    def _of(
        cls, given: GivenDiagram, file: frozenset[tuple[str, str]], theory: str | None = None
    ) -> "Diagram":
        """Wrap a diagram that has been read or generated."""
        made = object.__new__(cls)
        made._given = given
        made._file = file
        made._theory = theory
        return made

    @property
    def _diagram(self) -> internal.Diagram:
        return self._given.diagram

    def _if_known(self, key: internal.Key, values: Iterable[Value]) -> tuple[Value, ...] | None:
        """Return some values, or None if the diagram's maker has not given their key."""
        return tuple(values) if self._diagram.has(key) else None

    def _nodes(self) -> list[Vertex]:
        """Return the names of the vertices as users see them."""
        return as_nodes([vertex.name for vertex in self._diagram.vertices])

    @property
    def name(self) -> str:
        """The name that its file gives it, or d1, d2, … in a theory's list."""
        return self._diagram.name

    @property
    def vertices(self) -> int:
        """V, the number of vertices."""
        return len(self._diagram.vertices)

    @property
    def loops(self) -> int:
        """L, the number of loops."""
        return self._diagram.loops

    @property
    def propagators(self) -> tuple[Edge, ...]:
        """The ends of each line, in the order in which the letters of a routing take them."""
        node = self._nodes()
        return tuple((node[u], node[v]) for u, v in self._diagram.edges)

    @property
    def factor(self) -> Fraction | None:
        """The sign and the symmetry factor, and for a theory the numbers of its potential."""
        return self._diagram.factor if self._diagram.has("factor") else None

    @property
    def couplings(self) -> tuple[tuple[str, int], ...] | None:
        """The name and the power of each coupling, and of any symbol in its factor, such as I."""
        if self._diagram.prefactor:
            return product_of([self._diagram.prefactor, self._diagram.couplings])
        return self._if_known("couplings", self._diagram.couplings)

    @property
    def legs(self) -> Entering | None:
        """The momentum that enters by each leg, and its vertex."""
        return self._if_known("legs", self._entering(self._diagram.legs))

    @property
    def leg_ends(self) -> tuple[int, ...] | None:
        """The number by which `interactions` name each leg."""
        legs = with_interactions(self._given, self._file).legs
        return self._if_known("legs", (leg.end for leg in legs))

    @property
    def species(self) -> tuple[str, ...] | None:
        """The field at the first vertex of each line."""
        return self._if_known("species", (line.fields[0] for line in self._diagram.lines))

    @property
    def momenta(self) -> tuple[str, ...] | None:
        """What flows along each line, from its first vertex to its second."""
        return self._if_known("momenta", (str(line.momentum) for line in self._diagram.lines))

    @property
    def off_shell(self) -> tuple[int, ...]:
        """The lines that cannot go on shell, counted from 1."""
        return tuple(sorted(line + 1 for line in self._diagram.off_shell))

    @property
    def interactions(self) -> tuple[dict[str, Any], ...] | None:
        """For each vertex: any `couplings`, the `fields` that flow in, and their `ends`."""
        diagram = with_interactions(self._given, self._file)
        if not diagram.has("interactions"):
            return None
        own_ends = [vertex.ends for vertex in diagram.vertices]
        ends = diagram.end_numbers() if diagram.has("legs") else own_ends
        has_couplings = diagram.naming == "start of arrow" or any(
            vertex.couplings for vertex in diagram.vertices
        )
        return tuple(
            ({"couplings": vertex.couplings} if has_couplings else {})
            | {"fields": vertex.fields, "ends": numbers}
            for vertex, numbers in zip(diagram.vertices, ends, strict=True)
        )

    @property
    def worldlines(self) -> tuple[int, ...] | None:
        """The worldline of each vertex, where 0 is the bulk."""
        return self._if_known("worldlines", (v.worldline for v in self._diagram.vertices))

    @property
    def worldline_lines(self) -> tuple[int, ...] | None:
        """The lines that run along a worldline, counted from 1."""
        numbered = enumerate(self._diagram.lines, start=1)
        return self._if_known("worldlines", (n for n, line in numbered if line.worldline))

    @property
    def sources(self) -> Entering | None:
        """The momentum that enters from a worldline, and its vertex."""
        return self._if_known("sources", self._entering(self._diagram.sources))

    @property
    def numerator(self) -> str | None:
        """The product of its Feynman rules, from `diagrams(…, rules=True)` or from its file."""
        return self._diagram.numerator or None

    def _entering(self, ends: Iterable[internal.Leg | internal.WorldlineSource]) -> Entering:
        """Return the momentum and the vertex of each leg or source."""
        node = self._nodes()
        return tuple((str(end.momentum), node[end.vertex]) for end in ends)

    def __eq__(self, other: object) -> bool:
        keys = [
            key for key, value in vars(Diagram).items() if type(value) is property and key[0] != "_"
        ]
        return isinstance(other, Diagram) and all(
            getattr(self, k) == getattr(other, k) for k in keys
        )

    def __hash__(self) -> int:
        return hash((self.name, self.propagators, self.legs))

    def __repr__(self) -> str:
        name = f"{self.name!r}, " if self.name else ""
        return f"<Diagram {name}{' '.join(self._diagram.line_texts()) or 'one vertex'}>"

    def _panel(self, labels: Labels = None) -> Panel:
        """Return the picture of the diagram."""
        return diagram_panel(self._diagram, self.name, labels)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])
