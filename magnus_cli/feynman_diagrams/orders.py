"""The numbers of vertices and loops at which the fields and couplings of a process work out."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.feynman_diagrams.generation import MAX_MARKINGS
from magnus_cli.feynman_diagrams.process import Process
from magnus_cli.graphs.graph import Section
from magnus_cli.graphs.limits import MAX_VERTICES
from magnus_cli.graphs.request import Request, Selection

# So that `dress` takes every tree back.
MAX_TREE_VERTICES = 19


class Order(NamedTuple):
    """One V and L of an expansion, and the terms of the potential that can occur there."""

    section: Section
    usable: tuple[int, ...] = ()
    valence: int = 0


def too_large(section: Section, reason: str) -> InputError:
    return InputError(
        f"V = {section.vertices}, L = {section.loops} is too large: {reason}. "
        "Ask for fewer --vertices, --loops or --legs, or fix an --order"
    )


def bulk_orders(
    process: Process, vertices: int | None, loops: int | None, exact: bool
) -> Iterator[Order]:
    terms, wanted = process.theory.terms, [power for _, power in process.orders]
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
    counted = sum(power for _, power in process.orders)
    if not (free := [degree for degree, *power in steps if not any(power)]):
        return max(counted, 1)
    if process.legs is None or loops is None or min(free) < 3:
        raise InputError(
            "nothing bounds the number of vertices: give --vertices, or an --order for each "
            "coupling" + ", or --legs and --loops" * (min(free) > 2)
        )
    # The vertices have legs + 2L − 2 fields more than two each.
    return max(len(process.legs) + 2 * loops - 2 + 2 * counted, 1)


def _longer_sums(
    sums: set[tuple[int, ...]], steps: set[tuple[int, ...]], most: Sequence[int]
) -> set[tuple[int, ...]]:
    if len(sums) * len(steps) > MAX_MARKINGS:
        raise InputError("these orders can be reached in too many ways; ask for lower ones")
    longer = (tuple(map(sum, zip(a, b, strict=True))) for a in sums for b in steps)
    return {total for total in longer if all(map(int.__le__, total[1:], most))}


def tree_orders(
    process: Process, vertices: int | None, loops: int | None, exact: bool
) -> list[Order]:
    """On worldlines. The power of a mass bounds nothing, since each line takes one away."""
    if loops:
        raise InputError("a theory with worldlines is classical, and has no --loops")
    theory, masses = process.theory, {worldline.mass for worldline in process.theory.worldlines}
    counted = {name: power for name, power in process.orders if name not in masses}
    least = min(sum(n for name, n in term.couplings if name in counted) for term in theory.terms)
    bounds = [sum(counted.values()) // least] if least else []
    bounds += [] if vertices is None else [vertices]
    if not bounds:
        everywhere = set.intersection(*({name for name, _ in t.couplings} for t in theory.terms))
        example = "".join(f", such as --order {name}=4" for name in sorted(everywhere - masses)[:1])
        raise InputError(
            "nothing bounds the number of vertices: give --vertices, or the --order of a "
            f"coupling that is in every term and is no mass{example}"
        )
    if min(bounds) > MAX_TREE_VERTICES:
        raise too_large(Section(min(bounds), 0), f"the limit is {MAX_TREE_VERTICES} vertices")
    fewest = vertices if exact and vertices is not None else 1
    return [Order(Section(count, 0)) for count in range(fewest, min(bounds) + 1)]
