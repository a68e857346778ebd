"""A folder from which Kira 3 reduces the integrals, with its symmetries left off."""

import textwrap
from collections.abc import Iterable, Iterator

from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import FamilyDefinition, SumTerm
from magnus_cli.two_bodies.writing.contents import WHY_NO_SYMMETRIES, IntegralContents
from magnus_cli.two_bodies.writing.data import integrals_as_data
from magnus_cli.two_bodies.writing.exports import (
    VectorNotation,
    joined,
    propagator_texts,
    with_cuts,
)

# Each family that has integrals to reduce, with their indices.
_Targets = dict[FamilyDefinition, list[tuple[int, ...]]]

_HOW_TO_RUN = (
    "Run `kira jobs.yaml` in this folder. terms.json has the sum that these integrals stand in; "
    f"its dimension D is Kira's d. {WHY_NO_SYMMETRIES} The empty files in sectormappings/ do that, "
    "so keep them."
)


def kira_files(
    contents: IntegralContents, terms: Iterable[SumTerm[str]]
) -> Iterator[tuple[str, Iterable[str]]]:
    """Yield the name and the text of each file. Each must be written before the next is taken."""
    powers: dict[str, dict[tuple[int, ...], None]] = {
        family.name: {} for family in contents.families
    }

    def noted(term: SumTerm[str]) -> SumTerm[str]:
        powers[term.integral.family][term.integral.powers] = None
        return term

    yield "terms.json", integrals_as_data(contents.families, map(noted, terms), "json")
    targets = {
        family: [with_cuts(family, indices) for indices in powers[family.name]]
        for family in contents.families
        if family.loops and powers[family.name]
    }
    yield "config/integralfamilies.yaml", _families(targets, contents.kinematics)
    yield "config/kinematics.yaml", _kinematics(contents.kinematics)
    yield "jobs.yaml", _jobs(targets)
    for (name, *_), integrals in targets.items():
        yield _list_name(name), (f"{name}[{joined(indices, ',')}]\n" for indices in integrals)
        yield f"sectormappings/{name}/sectorRelations", ()
        yield f"sectormappings/{name}/sectorSymmetries", ()


def _list_name(family: str) -> str:
    """Return the name of the file that lists the integrals of a family."""
    return f"integrals_{family}"


def _top_sector(integrals: list[tuple[int, ...]]) -> int:
    """Return the propagators that have a positive power in any integral, as Kira's number."""
    return sum(1 << n for n, column in enumerate(zip(*integrals, strict=True)) if max(column) > 0)


def _families(targets: _Targets, kinematics: Kinematics) -> Iterator[str]:
    """Yield the file that defines the families."""
    yield "# The last propagators are the delta functions. The metric is mostly plus.\n"
    yield "integralfamilies:\n" if targets else "integralfamilies: []\n"
    for family, integrals in targets.items():
        every = propagator_texts(family, kinematics, VectorNotation(str, "{}*{}".format))
        yield f'  - name: "{family.name}"\n'
        yield f"    loop_momenta: [{joined(name for name, _ in family.loops)}]\n"
        yield f"    top_level_sectors: [{_top_sector(integrals)}]\n    propagators:\n"
        yield from (f'      - ["{propagator}", 0]\n' for propagator in every)
        cuts = range(len(family.denominators) + 1, len(every) + 1)
        yield f"    cut_propagators: [{joined(cuts)}]\n"


def _kinematics(kinematics: Kinematics) -> Iterator[str]:
    """Yield the file with the external vectors, and the invariants with their mass dimensions."""
    yield f"kinematics:\n  incoming_momenta: [{joined(kinematics.vectors)}]\n"
    yield "  kinematic_invariants:\n"
    yield f"    - [{kinematics.transfer_squared}, 2]\n    - [{kinematics.lorentz_factor}, 0]\n"
    yield "  scalarproduct_rules:\n"
    for product in kinematics.products:
        yield f"    - [[{product.first}, {product.second}], {product.text}]\n"


def _jobs(targets: _Targets) -> Iterator[str]:
    """Yield the file that says what Kira is to do."""
    yield textwrap.fill(_HOW_TO_RUN, 100, initial_indent="# ", subsequent_indent="# ") + "\n"
    if not targets:
        yield "jobs: []\n"
        return
    yield "jobs:\n  - reduce_sectors:\n      reduce:\n"
    for family, integrals in targets.items():
        top = _top_sector(integrals)
        r = max(top.bit_count(), *(sum(n for n in indices if n > 0) for indices in integrals))
        s = max(1, *(-sum(n for n in indices if n < 0) for indices in integrals))
        yield f"        - {{topologies: [{family.name}], sectors: [{top}], r: {r}, s: {s}}}\n"
    lists = [f"- [{family.name}, {_list_name(family.name)}]\n" for family in targets]
    yield "      select_integrals:\n        select_mandatory_list:\n"
    yield from (f"          {entry}" for entry in lists)
    for step in ("initiate", "triangular", "back_substitution"):
        yield f"      run_{step}: true\n"
    yield "  - kira2math:\n      target:\n"
    yield from (f"        {entry}" for entry in lists)
