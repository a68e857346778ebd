"""The numbers of vertices and loops at which the fields and couplings of a process work out."""

from collections.abc import Iterator, Sequence

from magnus_cli.errors import InputError
from magnus_cli.integrands.generation.bulk_diagrams import MAX_MARKINGS
from magnus_cli.integrands.generation.generator import Order, Sizes, too_large
from magnus_cli.integrands.theories.process import Process
from magnus_cli.weights.enumeration.limits import MAX_VERTICES
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs.graph import Section


def bulk_orders(process: Process, sizes: Sizes) -> Iterator[Order]:
    """Yield each V and L at which some vertices have just the fields and couplings asked for."""
    vertices, loops, exact = sizes
    terms = process.theory.terms
    wanted = [power for _, power in process.orders]
    # What a vertex brings: its fields, and then the couplings that count.
    steps = [
        (len(term.fields), *(dict(term.couplings).get(name, 0) for name, _ in process.orders))
        for term in terms
    ]
    valence = max(len(term.fields) for term in terms)
    if vertices is not None and vertices > MAX_VERTICES:
        raise InputError(f"{vertices} vertices are past the limit, which is {MAX_VERTICES}")
    most = _most_vertices(process, loops, steps) if vertices is None else vertices
    if most > 5 * MAX_VERTICES:
        raise too_large(Section(most, loops or 0), f"the limit is {MAX_VERTICES} vertices")
    selection = Selection("bw", descendants=True, max_valence=valence)
    sums = [{(0,) * (len(wanted) + 1)}]  # What 0, 1, 2, … vertices can add up to.
    for section in Request(selection, most, loops, exact and vertices is not None).sections():
        if exact and loops not in (None, section.loops):
            continue
        while len(sums) < section.vertices:
            sums.append(_longer_sums(sums[-1], set(steps), wanted))
        ends = 2 * section.edges + len(process.legs or ())
        totals = range(ends, (section.vertices * valence if process.legs is None else ends) + 1)
        usable = tuple(
            index
            for index, (degree, *power) in enumerate(steps)
            if any(
                (total - degree, *(w - p for w, p in zip(wanted, power, strict=True)))
                in sums[section.vertices - 1]
                for total in totals
            )
        )
        if usable:
            yield Order(section, usable, max(steps[index][0] for index in usable))


def _most_vertices(process: Process, loops: int | None, steps: Sequence[Sequence[int]]) -> int:
    """Return a bound on V, for a request that gives none."""
    counted = sum(power for _, power in process.orders)
    free = [degree for degree, *power in steps if not any(power)]
    if not free:
        return max(counted, 1)
    if process.legs is None or loops is None or min(free) < 3:
        advice = "give --vertices, or an --order for each coupling"
        if min(free) > 2:
            advice += ", or --legs and --loops"
        raise InputError(f"nothing bounds the number of vertices: {advice}")
    # The vertices have legs + 2L − 2 fields more than two each.
    return max(len(process.legs) + 2 * loops - 2 + 2 * counted, 1)


def _longer_sums(
    sums: set[tuple[int, ...]], steps: set[tuple[int, ...]], most: Sequence[int]
) -> set[tuple[int, ...]]:
    """Return what one more vertex makes of these sums, as far as no order is exceeded."""
    if len(sums) * len(steps) > MAX_MARKINGS:
        raise InputError("these orders can be reached in too many ways; ask for lower ones")
    longer = (tuple(map(sum, zip(a, b, strict=True))) for a in sums for b in steps)
    return {total for total in longer if all(map(int.__le__, total[1:], most))}
