"""From the terms of χ or of a current J to the value of χ or of the impulse −J."""

from collections.abc import Iterable, Sequence

from magnus_cli.errors import InputError
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, couplings_text
from magnus_cli.two_bodies.kinematics import Kinematics
from magnus_cli.two_bodies.results import SumTerm
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.one_loop import pieces_to_one_loop
from magnus_cli.two_bodies.values.parts import Part, Piece
from magnus_cli.two_bodies.values.series import leading_term
from magnus_cli.two_bodies.values.transform import Transform, transform_of

# The value for each product of couplings and each direction.
Values = dict[tuple[Monomial, str | None], Combination]


def values_of(terms: Iterable[SumTerm[Ratio]], kinematics: Kinematics) -> Values:
    """Return the value in four dimensions of χ or of the impulse, without what is 0."""
    values: Values = {}
    for part, pieces in pieces_to_one_loop(terms, kinematics).items():
        transform = transform_of(part, kinematics)
        if transform is None:
            continue
        value = _in_four_dimensions(part, pieces, transform)
        if part.along:
            value *= -1  # The impulse is −J.
        key = part.couplings, transform.along
        values[key] = values.get(key, Combination()) + value
    return {key: value for key, value in values.items() if value}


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
        f"the terms with {couplings_text(part.couplings)} diverge in four dimensions; "
        "without --evaluate they are given for any D"
    )
