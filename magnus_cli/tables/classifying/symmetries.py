"""The symmetries of a topology, listed by a search that does not rely on nauty's generators."""

from functools import lru_cache

import numpy as np

from magnus_cli.weights.graphs.arrays import Array
from magnus_cli.weights.graphs.graph import (
    degrees,
    outward_order,
)
from magnus_cli.weights.graphs.topology import Topology

# A larger group is not listed. Its graphs get nauty's labelling, which is canonical as well.
_LISTED_ORDER = 5040


@lru_cache(maxsize=1 << 12)
def symmetries_by_search(topology: Topology) -> Array | None:
    """Return every symmetry of a topology as a row of images, or None if there are too many to
    list.

    Each image is tried for one vertex after another.
    """
    size = topology.vertices
    adjacent = np.zeros((size, size), bool)
    for u, v in topology.edges:
        adjacent[u, v] = adjacent[v, u] = True
    valences = np.array(degrees(*topology))
    # Vertices can be images of each other only if their surroundings are alike.
    profile = valences + size * (adjacent @ valences)
    order = outward_order(*topology)
    images = np.zeros((1, 0), np.int16)
    for done, vertex in enumerate(order):
        alike = np.flatnonzero(profile == profile[vertex])
        fits = adjacent[images[:, :, None], alike] == adjacent[order[:done], vertex][:, None]
        partial, image = np.nonzero((fits & (images[:, :, None] != alike)).all(axis=1))
        if len(partial) > 4 * _LISTED_ORDER or len(partial) * size * size > 1 << 26:
            return None
        images = np.column_stack((images[partial], alike[image].astype(np.int16)))
    return images[:, np.argsort(order)] if len(images) <= _LISTED_ORDER else None
