"""From the terms of χ or of a current J to the value of χ or of the impulse −J."""

from collections.abc import Iterable, Sequence

from magnus_cli.errors import InputError
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import ATOMS, RADIATION, REGIONS, FamilyDefinition, SumTerm
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.one_loop import pieces_to_one_loop
from magnus_cli.two_bodies.values.parts import Part, Piece
from magnus_cli.two_bodies.values.series import leading_term
from magnus_cli.two_bodies.values.transform import Transform, transform_of

# The value for each product of couplings, each direction and each region.
Values = dict[tuple[Monomial, str | None, str], Combination]


def values_of(
    terms: Iterable[SumTerm[Ratio]],
    families: Iterable[FamilyDefinition],
    kinematics: Kinematics,
    region: str | None = None,
) -> Values:
    """Return the value in four dimensions of χ or of the impulse, in one region or in both.

    What is 0 is left out. The couplings stand in the order of the terms.
    """
    terms = list(terms)
    two_loops = {family.name: family for family in families if len(family.loops) == 2}
    lower = [term for term in terms if term.integral.family not in two_loops]
    higher = [term for term in terms if term.integral.family in two_loops]
    pieces = {} if region == RADIATION else pieces_to_one_loop(lower, kinematics)
    if higher:
        # Its basis takes a moment to load, for which one loop should not wait.
        from magnus_cli.two_bodies.values.two_loops.pieces import pieces_at_two_loops

        regions = [region] if region else REGIONS
        pieces |= pieces_at_two_loops(higher, two_loops.values(), kinematics, regions)
    order = list(dict.fromkeys(term.couplings for term in terms))
    values: Values = {}
    for part in sorted(pieces, key=lambda part: order.index(part.couplings)):
        transform = transform_of(part, kinematics)
        if transform is None:
            continue
        value = _in_four_dimensions(part, pieces[part], transform)
        _check_has_known_functions(value, part)
        if part.along:
            value *= -1  # The impulse is −J.
        key = part.couplings, transform.along, part.region
        values[key] = values.get(key, Combination()) + value
    return {key: value for key, value in values.items() if value}


def _check_has_known_functions(value: Combination, part: Part) -> None:
    """Refuse a value with a function that no theory has which is finite at two loops."""
    if any(atom not in ATOMS for atoms, _ in value for atom, _ in atoms):
        raise InputError(
            f"the value of the terms with {couplings_text(part.couplings)} has log(gamma - 1) or a "
            "polylogarithm. That happens where poles in D - 4 cancel only in part, and it is not "
            "computed; without --evaluate the terms are given for any D"
        )


def _in_four_dimensions(part: Part, pieces: Sequence[Piece], transform: Transform) -> Combination:
    """Return the limit ε → 0 of a part times its transform. Refuse it if there is none."""
    leading = leading_term(pieces, transform.needed_order)
    if leading is None:
        return Combination()
    order, coefficient = leading
    if order == transform.needed_order:
        return coefficient * transform.factor
    if order == transform.needed_order - 1 and transform.factor_of_pole:
        return coefficient * transform.factor_of_pole
    raise InputError(
        f"the terms with {couplings_text(part.couplings)} diverge in four dimensions"
        f"{f', in the {part.region} region' if part.loops == 2 else ''}; "
        "without --evaluate they are given for any D"
    )
