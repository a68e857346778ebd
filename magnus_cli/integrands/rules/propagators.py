"""The `Num` of a line. It has no momentum, so it is made of η's, and two numbers say what it is."""

from fractions import Fraction
from typing import NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.integrands.rules.limits import Budget
from magnus_cli.integrands.rules.tensors import Algebra, Coefficient
from magnus_cli.integrands.rules.waves import Evaluation
from magnus_cli.integrands.theories.lagrangian import Lagrangian

# The structure η_mn η_rs, of a tensor with the indices m, n, r, s.
_TWO_TRACES = (~1, ~0, ~3, ~2)


class PropagatorNumerator(NamedTuple):
    """A `Num` that takes a symmetric tensor J to `identity` · J + `trace` · η tr J."""

    identity: Coefficient
    trace: Coefficient


def propagator_numerator(
    lagrangian: Lagrangian, algebra: Algebra, field: str
) -> PropagatorNumerator:
    """Return the `Num` of a bulk field."""
    formula = lagrangian.propagators[lagrangian.fields.index(field)]
    evaluation = Evaluation(lagrangian, algebra, [], Budget(f"the propagator of {field}"))
    tensor = evaluation.part(formula.step, []).get(evaluation.no_couplings, {})
    zero = algebra.number(Fraction(0))
    others = [c for structure, c in tensor.items() if structure != _TWO_TRACES]
    if others and not algebra.total(others):
        raise InputError(
            f"{formula.place}: it is antisymmetric, but a field of rank 2 is a symmetric tensor; "
            "its propagator has eta(m,r) eta(n,s) + eta(m,s) eta(n,r)"
        )
    return PropagatorNumerator(sum(others, zero), tensor.get(_TWO_TRACES, zero))
