"""The scalar products in which a diagram's numerator is written, and the relations among them."""

from functools import lru_cache
from itertools import combinations_with_replacement

from magnus_cli.integrands.algebra.dimension import ring_with, variable
from magnus_cli.integrands.algebra.products import ScalarProducts
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.feynman_diagrams.momentum import Momentum, by_number, total_of


def own_products(diagram: Diagram) -> ScalarProducts:
    """Return the products of a diagram's own vectors, with v_W² = −1 and v_W·ℓ = 0 for a source."""
    entering = [source.momentum for source in diagram.sources]
    entering += [leg.momentum for leg in diagram.legs if leg.by_others is None]
    names = {name for momentum in entering for name in momentum.names}
    of_legs = {name for leg in diagram.legs for name in leg.momentum.names}
    transferred = {
        name
        for worldline in {source.worldline for source in diagram.sources}
        for name in total_of(s.momentum for s in diagram.sources if s.worldline == worldline).names
    }
    # A relation eliminates the first momentum that it has: a loop's rather than a body's or a
    # leg's.
    momenta = sorted(
        names, key=lambda name: (name in of_legs, name in transferred, by_number(name))
    )
    sources = sorted((source.worldline, source.momentum) for source in diagram.sources)
    return _products(tuple(momenta), tuple(sources), len(diagram.legs))


@lru_cache(maxsize=64)
def _products(
    momenta: tuple[str, ...], sources: tuple[tuple[int, Momentum], ...], legs: int
) -> ScalarProducts:
    """Return the scalar products of these momenta, the velocities and the polarisations."""
    velocities = {f"v{worldline}": worldline for worldline, _ in sources}
    vectors = (*momenta, *velocities, *(f"e{n}" for n in range(1, legs + 1)))
    pairs = list(combinations_with_replacement(vectors, 2))
    # For each product that a source fixes, the momentum whose product with that velocity it is.
    fixed: dict[tuple[str, str], Momentum] = {}
    for velocity, worldline in velocities.items():
        own = [momentum for on, momentum in sources if on == worldline]
        for name, value in _solved(own, momenta).items():
            fixed[name, velocity] = value
    free = [(a, b) for a, b in pairs if (a, b) not in fixed and not (a == b and a in velocities)]
    ring = ring_with(".".join(pair) for pair in free)
    table = {pair: variable(ring, ".".join(pair)) for pair in free}
    table |= {(velocity, velocity): ring.constant(-1) for velocity in velocities}
    for (name, velocity), value in fixed.items():
        terms = (table[other, velocity] * int(times) for other, times in value)
        table[name, velocity] = sum(terms, ring.constant(0))
    return ScalarProducts(ring, vectors, table | {(b, a): dot for (a, b), dot in table.items()})


def _solved(sources: list[Momentum], momenta: tuple[str, ...]) -> dict[str, Momentum]:
    """Solve v·ℓ = 0 for the sources ℓ of one worldline, each for the first name that it has.

    All but one of the sources are a name of their own, such as k1.
    """
    solved = {source.names[0]: Momentum() for source in sources if len(source) == 1}
    for source in sources:
        rest = {name: times for name, times in source if name not in solved}
        if rest:
            first = min(rest, key=momenta.index)
            sign = rest.pop(first)
            solved[first] = -sign * Momentum(rest.items())
    return solved
