"""The sentences that stand above a sum of integrals, and define it."""

from magnus_cli.integrands.generation.expansion import Expansion
from magnus_cli.integrands.pipeline.headings import choice_facts, size_facts, theory_name
from magnus_cli.integrands.terms.dress import Dressing
from magnus_cli.integrands.terms.quantities import Observable
from magnus_cli.integrands.terms.sentences import Formula
from magnus_cli.integrands.writing.contents import HeadingSentence

_OVER_Q = Formula(
    "Integral d^Dq1/(2 pi)^D 2 pi delta(v1.q1) 2 pi delta(v2.q1) exp(-i q1.b)",
    r"\int\!\frac{d^Dq_1}{(2\pi)^D}\, 2\pi\delta(v_1 \cdot q_1)\, 2\pi\delta(v_2 \cdot q_1)\, "
    r"e^{-i q_1 \cdot b}",
)
_INVARIANTS: HeadingSentence = (
    Formula(
        "b = b1 - b2, gamma = -v1.v2 and qq = q1.q1",
        r"b = b_1 - b_2,\ \gamma = -v_1 \cdot v_2,\ q^2 = q_1 \cdot q_1",
    ),
    ". The metric is mostly plus.",
)
_INTEGRAL: HeadingSentence = (
    "An integral has a power and a side s for each denominator of its family, and ",
    Formula("d^Dk/(2 pi)^D 2 pi delta(vW.k)", r"d^Dk/(2\pi)^D\; 2\pi\delta(v_W \cdot k)"),
    " for each loop momentum k on the worldline W.",
)
_DENOMINATORS: HeadingSentence = (
    "With its side, a denominator is ",
    Formula("k^2 - s i0 k0", r"k^2 - s\, i0\, k^0"),
    " or ",
    Formula("-vW.k + s i0", r"-v_W \cdot k + s\, i0"),
    ".",
)


def heading_of_integrals(
    expansion: Expansion, dressing: Dressing, rules: bool, angle: bool, region: str | None
) -> tuple[HeadingSentence, tuple[HeadingSentence, ...]]:
    """Return the title of a theory's integrals, and the sentences that define them."""
    theory = expansion.theory
    is_chi = dressing.quantity.symbol == "chi"
    facts = expansion.process.order_texts() + size_facts(expansion) + choice_facts(expansion)
    if isinstance(dressing.quantity, Observable):
        facts += dressing.quantity.facts()[1:]
    if not rules:
        facts.append("with every numerator 1")
    if region:
        facts.append(f"only the {region} region")
    what = "scattering angle in" if angle else "Magnusian of"
    if not is_chi:
        what = f"impulse on body {theory.worldline_of(expansion.process.leg_fields[0])} in"
    title: HeadingSentence = (f"The {what} ", theory_name(theory), f": {', '.join(facts)}.")
    if angle:
        title += (" The total energy is ", Formula("E", "E"), ".")
    total = (
        "It is " if is_chi else "It is minus ",
        _OVER_Q,
        " times this sum, with ",
        *_INVARIANTS,
    )
    return title, (total, _INTEGRAL, _DENOMINATORS)
