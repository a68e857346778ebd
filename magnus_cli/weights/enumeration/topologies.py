"""Every connected topology of a given size, grown one vertex at a time."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations

from magnus_cli.weights.graphs.graph import holds_together, neighbour_masks
from magnus_cli.weights.graphs.topology import Topology, canonical_topology


@cache
def topologies(vertices: int, edges: int, max_valence: int | None = None) -> tuple[Topology, ...]:
    """Return the canonical topologies, sorted. No vertex ever gets more than `max_valence` edges.

    >>> [len(topologies(5, edges)) for edges in range(4, 11)]
    [3, 5, 5, 4, 2, 1, 1]
    """
    limit = vertices - 1 if max_valence is None else min(max_valence, vertices - 1)
    if not vertices - 1 <= edges <= vertices * limit // 2:
        return ()
    if vertices == 1:
        return (Topology(1, ()),)
    new = vertices - 1
    found = {
        canonical_topology(vertices, [*parent.edges, *((v, new) for v in attached)])[0]
        for degree in range(1, limit + 1)
        for parent in topologies(new, edges - degree, max_valence)
        for attached in _attachments(parent, degree, limit)
    }
    return tuple(sorted(found))


def _attachments(parent: Topology, degree: int, limit: int) -> Iterator[tuple[int, ...]]:
    """Yield the sets of neighbours that a new vertex of this degree may have.

    Every connected graph arises by adding last a vertex of least degree among those that it can
    lose without falling apart. Allowing no other order saves most calls to nauty.
    """
    neighbours = neighbour_masks(*parent)
    if degree == 1:
        yield from _leaf_places(neighbours, limit)
        return
    everything = (1 << parent.vertices) - 1
    required = []
    optional = []
    for vertex, mask in enumerate(neighbours):
        valence = mask.bit_count()
        if valence < degree and holds_together(neighbours, everything ^ 1 << vertex):
            if valence + 1 < degree:
                return
            required.append(vertex)
        elif valence < limit:
            optional.append(vertex)
    if len(required) <= degree:
        for chosen in combinations(optional, degree - len(required)):
            yield (*required, *chosen)


def _leaf_places(neighbours: list[int], limit: int) -> Iterator[tuple[int]]:
    """Yield the vertices from which a new leaf may hang.

    Of all leaves, one is added last whose neighbour has the highest valence.
    """
    valence = [mask.bit_count() for mask in neighbours]
    at_leaves = {
        v: valence[m.bit_length() - 1] for v, m in enumerate(neighbours) if valence[v] == 1
    }
    for vertex, own in enumerate(valence):
        if own < limit and all(other <= own + 1 for v, other in at_leaves.items() if v != vertex):
            yield (vertex,)
