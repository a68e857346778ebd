"""The diagram of `--topology`, which is the only one whose lines may have arrows."""

from itertools import islice

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.integrands.reading.inputs import read_diagrams
from magnus_cli.support.syntax.records import Record
from magnus_cli.support.syntax.source import Notify
from magnus_cli.tables.reading.edges import Link, links
from magnus_cli.weights.graphs.graph import find_cycle, undirected
from magnus_cli.weights.graphs.labellings import GivenTopology

# A bare list of edges is read as retarded edges and cuts.
_KEYS_OF_LINES = ("propagators", "retarded", "cut")


def read_topology(given: str, notify: Notify) -> GivenTopology:
    """Return the lines of the one diagram in an input, and the arrows that some of them have."""
    arrows: list[Link] = []

    def without_arrows(record: Record) -> Record:
        if record.fields.keys() & {"red", "blue"}:
            raise InputError("a topology has no colours; write its lines alone, as [1->2, 2--3]")
        lines = [line for key in _KEYS_OF_LINES for line in links(record.fields.get(key, ()))]
        if not any(line.directed for line in lines):
            return record
        arrows.extend(line for line in lines if line.directed)
        fields = {key: value for key, value in record.fields.items() if key not in _KEYS_OF_LINES}
        fields["propagators"] = tuple(line._replace(directed=None) for line in lines)
        return record._replace(fields=fields)

    diagrams = list(islice(read_diagrams(given, notify, without_arrows), 2))
    if len(diagrams) != 1:
        raise InputError(f"--topology takes one diagram, but has {'more' if diagrams else 'none'}")
    diagram = diagrams[0].diagram
    names = tuple(vertex.name for vertex in diagram.vertices)
    numbered = tuple((names.index(arrow.tail), names.index(arrow.head)) for arrow in arrows)
    with blamed_on("--topology"):
        reason = diagram.why_vanishes
        if reason:
            raise InputError(reason)
        cycle = find_cycle(len(names), numbered)
        if cycle:
            way = "->".join(names[vertex] for vertex in cycle)
            raise InputError(f"the arrows {way} go round in time, so no graph has them")
    return GivenTopology(names, undirected(diagram.edges), numbered)
