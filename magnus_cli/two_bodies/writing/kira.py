"""A folder from which Kira 3 reduces the integrals, with its symmetries left off."""

import pickle
import tempfile
import textwrap
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import FamilyDefinition, SumTerm, positive_mask
from magnus_cli.two_bodies.writing.contents import WHY_NO_SYMMETRIES, IntegralContents
from magnus_cli.two_bodies.writing.data import integrals_as_data
from magnus_cli.two_bodies.writing.exports import (
    VectorNotation,
    joined,
    propagator_texts,
    with_cuts,
)
from magnus_cli.two_bodies.writing.reduced import reduced_in_form, reduced_in_wolfram

# Each family that has integrals to reduce, with their indices.
_Targets = dict[FamilyDefinition, list[tuple[int, ...]]]
# It yields all terms of some families, each time it is called.
_TermsOf = Callable[[Collection[FamilyDefinition]], Iterator[SumTerm[str]]]
# The name and the text of each file.
Files = Iterator[tuple[str, Iterable[str]]]

_HOW_TO_RUN = (
    "Run `kira jobs.yaml` in this folder. terms.json has the sum that these integrals stand in; "
    "its dimension D is Kira's d. Then `form reduced.frm`, or reduced.wl, gives that sum in terms "
    f"of master integrals. {WHY_NO_SYMMETRIES} The empty files in sectormappings/ do that, so keep "
    "them."
)
_TERMS_AT_ONCE = 10_000


def kira_files(contents: IntegralContents, terms: Iterable[SumTerm[str]]) -> Files:
    """Yield the name and the text of each file. Each must be written before the next is taken.

    Kira wants the same number of propagators in all families. So several numbers of loops each get
    a subfolder, and the terms without a loop go with the lowest.
    """
    with _held(terms) as terms_of:
        counts = sorted({len(family.loops) for family in contents.families} - {0})
        if len(counts) < 2:
            yield from _one_run(contents, terms_of)
            return
        yield (
            "terms.json",
            integrals_as_data(contents.families, terms_of(contents.families), "json"),
        )
        for loops in counts:
            own = (f for f in contents.families if (len(f.loops) or counts[0]) == loops)
            for name, texts in _one_run(contents._replace(families=tuple(own)), terms_of):
                yield f"loops{loops}/{name}", texts


@contextmanager
def _held(terms: Iterable[SumTerm[str]]) -> Iterator[_TermsOf]:
    """Keep the terms in a temporary file, since several files have them all."""
    with tempfile.TemporaryFile() as held:
        remaining = iter(terms)
        batches = 0
        while batch := list(islice(remaining, _TERMS_AT_ONCE)):
            pickle.dump(batch, held)
            batches += 1

        def terms_of(families: Collection[FamilyDefinition]) -> Iterator[SumTerm[str]]:
            names = {family.name for family in families}
            held.seek(0)
            for _ in range(batches):
                yield from (term for term in pickle.load(held) if term.integral.family in names)

        yield terms_of


def _one_run(contents: IntegralContents, terms_of: _TermsOf) -> Files:
    """Yield the files for one run of Kira."""
    families = contents.families
    powers: dict[str, dict[tuple[int, ...], None]] = {family.name: {} for family in families}

    def noted(term: SumTerm[str]) -> SumTerm[str]:
        powers[term.integral.family][term.integral.powers] = None
        return term

    yield "terms.json", integrals_as_data(families, map(noted, terms_of(families)), "json")
    targets = {
        family: [with_cuts(family, indices) for indices in powers[family.name]]
        for family in families
        if family.loops and powers[family.name]
    }
    yield "config/integralfamilies.yaml", _families(targets, contents.kinematics)
    yield "config/kinematics.yaml", _kinematics(contents.kinematics)
    yield "jobs.yaml", _jobs(targets)
    for (name, *_), integrals in targets.items():
        yield _list_name(name), (f"{name}[{joined(indices, ',')}]\n" for indices in integrals)
        yield f"sectormappings/{name}/sectorRelations", ()
        yield f"sectormappings/{name}/sectorSymmetries", ()
    tables = {family: f"results/{family.name}/kira_{_list_name(family.name)}" for family in targets}
    yield "reduced.frm", reduced_in_form(contents, terms_of(families), tables)
    yield "reduced.wl", reduced_in_wolfram(contents, terms_of(families), tables)


def _list_name(family: str) -> str:
    """Return the name of the file that lists the integrals of a family."""
    return f"integrals_{family}"


def _seeds(integrals: list[tuple[int, ...]]) -> Iterator[tuple[int, int, int, int]]:
    """Yield each maximal set of lines, with Kira's r, s and d for it and for its subsets.

    Those are the most positive powers, negative powers and dots of an integral.
    """
    sizes: dict[int, list[tuple[int, int, int]]] = {}
    for indices in integrals:
        lines = positive_mask(indices)
        r = sum(power for power in indices if power > 0)
        sizes.setdefault(lines, []).append((r, r - sum(indices), r - lines.bit_count()))
    most = {lines: tuple(map(max, zip(*found, strict=True))) for lines, found in sizes.items()}
    maximal: list[int] = []
    for lines in sorted(most, key=int.bit_count, reverse=True):
        if all(lines & ~larger for larger in maximal):
            maximal.append(lines)
    for lines in sorted(maximal):
        within = (three for subset, three in most.items() if not subset & ~lines)
        r, s, d = map(max, zip(*within, strict=True))
        yield lines, r, s, d


def _families(targets: _Targets, kinematics: Kinematics) -> Iterator[str]:
    """Yield the file that defines the families."""
    yield "# The last propagators are the delta functions. The metric is mostly plus.\n"
    yield "integralfamilies:\n" if targets else "integralfamilies: []\n"
    for family, integrals in targets.items():
        every = propagator_texts(family, kinematics, VectorNotation(str, "{}*{}".format))
        yield f'  - name: "{family.name}"\n'
        yield f"    loop_momenta: [{joined(name for name, _ in family.loops)}]\n"
        # Kira would drop a listed sector that shares a line with a larger one, so this is the
        # union.
        union = positive_mask(map(max, zip(*integrals, strict=True)))
        yield f"    top_level_sectors: [{union}]\n    propagators:\n"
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
        for lines, r, s, d in _seeds(integrals):
            seeds = f"sectors: [{lines}], r: {r}, s: {s}, d: {d}"
            yield f"        - {{topologies: [{family.name}], {seeds}}}\n"
    lists = [f"- [{family.name}, {_list_name(family.name)}]\n" for family in targets]
    yield "      select_integrals:\n        select_mandatory_list:\n"
    yield from (f"          {entry}" for entry in lists)
    for step in ("initiate", "triangular", "back_substitution"):
        yield f"      run_{step}: true\n"
    for export in ("kira2form", "kira2math"):
        yield f"  - {export}:\n      target:\n"
        yield from (f"        {entry}" for entry in lists)
