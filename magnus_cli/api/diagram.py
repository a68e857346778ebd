"""The Feynman diagrams that users hold: of a theory, from a file, or built by hand."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from magnus_cli.api.graph import Edge, GivenEdges, Vertex, as_nodes, given_edges
from magnus_cli.drawing.picture import notebook_picture
from magnus_cli.drawing.scene import Panel
from magnus_cli.drawing.terms import Labels, diagram_panel
from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams import diagram as internal
from magnus_cli.feynman_diagrams.ends import with_ends
from magnus_cli.feynman_diagrams.given import GivenDiagram, species_of, with_interactions
from magnus_cli.feynman_diagrams.momenta import momentum_text
from magnus_cli.reading.diagrams.agreement import MASSES
from magnus_cli.reading.diagrams.checked import diagram_from
from magnus_cli.reading.graphs.records import Record, field_name
from magnus_cli.reading.syntax.yaml_syntax import Pair, Pairs
from magnus_cli.writing.diagram_lists import couplings_text

Entering = tuple[tuple[str, Vertex], ...]


def _as_read(key: str, value: Any) -> Any:
    """A value as the reading layer takes it, so that it passes the same checks as a file's."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    if key == "couplings":
        powers = value.items() if isinstance(value, Mapping) else value
        return [
            power if isinstance(power, str) else couplings_text((tuple(power),)) for power in powers
        ]
    if isinstance(value, Mapping):
        return Pairs(Pair(str(name), _as_read(name, entry), 0) for name, entry in value.items())
    if key == "propagators":
        return given_edges(value)
    entries = [_as_read("", entry) for entry in value]
    is_entering = key in ("legs", "sources")
    return ["->".join(entry) if is_entering and type(entry) is list else entry for entry in entries]


def read_keys(keys: Mapping[str, Any]) -> GivenDiagram:
    fields: dict[str, Any] = {}
    for key, value in keys.items():
        name = field_name(str(key), fields)
        try:
            fields |= {} if value is None else {name: _as_read(name, value)}
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: cannot read {value!r}") from error
    given = diagram_from(Record(0, fields), "")
    for key, cause in given.unread:
        if key != MASSES:  # Only an integrand needs them.
            raise InputError(cause)
    if "couplings" in fields and given.diagram.couplings is None:
        raise InputError("couplings: expected names and their powers, such as g^2 m^-1")
    return given


class Diagram:
    """A Feynman diagram, for `dress`. It has the keys of the YAML; what is not said is None.

    A keyword takes what the YAML has, or what the attribute of that name gives.

    >>> bubble = Diagram([(1, 2), (1, 2)], factor="1/2", legs=["p->1", ("-p", 2)])
    >>> bubble.factor, bubble.legs, bubble.species
    (Fraction(1, 2), (('p', 1), ('-p', 2)), None)
    """

    __slots__ = ("_file", "_given")
    _given: GivenDiagram
    # The fields at the ends of the lines in its whole file, or its theory.
    _file: frozenset[tuple[str, str]]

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
    ) -> None:
        keys = {key: value for key, value in locals().items() if key != "self"}
        self._given = read_keys(keys)
        self._file = species_of([self._given])

    @classmethod
    def _of(cls, given: GivenDiagram, file: frozenset[tuple[str, str]]) -> "Diagram":
        made = object.__new__(cls)
        made._given, made._file = given, file
        return made

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Release 1.1 called `_given` otherwise; see api/stored.py."""
        slots = state[1]
        self._given, self._file = slots.get("_given") or slots["_diagram"], slots["_file"]

    @property
    def _diagram(self) -> internal.Diagram:
        return self._given.diagram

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
        """The sign and the symmetry factor, and for a theory the numbers of its potential."""
        return self._diagram.factor

    @property
    def couplings(self) -> tuple[tuple[str, int], ...] | None:
        return self._diagram.couplings

    @property
    def legs(self) -> Entering | None:
        """The momentum that enters by each leg, and its vertex."""
        return self._entering(self._diagram.legs)

    @property
    def leg_ends(self) -> tuple[int, ...] | None:
        """The end of each leg in `interactions`."""
        return None if self.legs is None else with_interactions(self._given, self._file).leg_ends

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

    @property
    def off_shell(self) -> tuple[int, ...]:
        """The lines that cannot go on shell, counted from 1."""
        return tuple(sorted(line + 1 for line in self._diagram.off_shell))

    @property
    def interactions(self) -> tuple[dict[str, Any], ...] | None:
        """For each vertex: any `couplings`, the `fields` that flow in, and their `ends`."""
        diagram = with_ends(with_interactions(self._given, self._file))
        if diagram.interactions is None:
            return None
        has_couplings = diagram.naming == "start of arrow"
        return tuple(
            ({"couplings": couplings} if has_couplings else {}) | {"fields": fields, "ends": ends}
            for couplings, fields, ends in diagram.interactions
        )

    @property
    def worldlines(self) -> tuple[int, ...] | None:
        """That of each vertex, where 0 is the bulk."""
        return self._diagram.worldlines

    @property
    def worldline_lines(self) -> tuple[int, ...] | None:
        """The lines that run along a worldline, counted from 1."""
        lines = sorted(line + 1 for line in self._diagram.worldline_lines)
        return None if self.worldlines is None else tuple(lines)

    @property
    def sources(self) -> Entering | None:
        """The momentum that enters from a worldline, and its vertex."""
        return self._entering(self._diagram.sources)

    def _entering(self, ends: Iterable[internal.Leg | internal.Source] | None) -> Entering | None:
        node = as_nodes(self._diagram.vertex_names)
        return (
            None
            if ends is None
            else tuple((momentum_text(e.momentum), node[e.vertex]) for e in ends)
        )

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
        name = f"{self.name!r}, " * bool(self.name)
        return f"<Diagram {name}{' '.join(self._diagram.line_texts()) or 'one vertex'}>"

    def _panel(self, labels: Labels = None) -> Panel:
        return diagram_panel(self._diagram, self.name, labels)

    def _repr_svg_(self) -> str | None:
        return notebook_picture(lambda: [self._panel()])
