"""A polynomial as a text of integers, names, brackets and + - * / ^, which any program can read."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from magnus_cli.algebra.dimension import Divisors, Polynomial, by_powers


def polynomial_text(polynomial: Polynomial, divisors: Divisors) -> str:
    """Return the factor that all terms share, times a sum with a bracket for each denominator.

    >>> from magnus_cli.algebra.dimension import ring_with
    >>> x, _, over, *_, i = ring_with(["v1.v2"]).gens()
    >>> polynomial_text(i * (over - 2 * x**2) / 4, Divisors([(-2, 1)]))
    '-I*(2*v1.v2^2 - 1/(D - 2))/4'
    """
    if not polynomial:
        return "0"
    number, shared = _content(polynomial), polynomial.term_content()
    pairs = divisors.pairs(polynomial.context())
    (above, below), *_ = _by_denominator(shared, pairs)
    terms = []
    for part, denominator in _by_denominator(polynomial // shared / number, pairs):
        if len(part) > 1 and denominator:
            is_negative = part.leading_coefficient() < 0
            terms.append(f"-({-part}){denominator}" if is_negative else f"({part}){denominator}")
        else:
            terms.append(f"{part}{denominator}")
    rest = terms[0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t in terms[1:])
    return _product(number, above, rest if len(polynomial) > 1 else "", below)


def fraction_text(polynomial: Polynomial, divisors: Divisors) -> str:
    """Return a short polynomial over one denominator, in lowest terms.

    >>> from magnus_cli.algebra.dimension import ring_with
    >>> x, _, over, *_ = ring_with(["gamma"]).gens()
    >>> fraction_text((x**2 - over) / 2, Divisors([(-2, 1)]))
    '(gamma^2*D - 2*gamma^2 - 1)/(D - 2)/2'
    """
    numerator, powers = divisors.as_fraction(polynomial)
    if not numerator:
        return "0"
    number, shared = _content(numerator), numerator.term_content()
    pairs = divisors.pairs(polynomial.context())
    below = "".join(_over(divisor, n) for (divisor, _), n in zip(pairs, powers, strict=True))
    rest = str(numerator // shared / number) if len(numerator) > 1 else ""
    return _product(number, shared, rest, below)


def _content(polynomial: Polynomial) -> fmpq:
    """Return the number that leaves integer coefficients without a common factor, the first > 0."""
    coefficients = fmpq_poly(polynomial.coeffs())
    number = fmpq(coefficients.numer().content(), coefficients.denom())
    return -number if polynomial.leading_coefficient() < 0 else number


def _by_denominator(
    polynomial: Polynomial, pairs: Sequence[tuple[Polynomial, Polynomial]]
) -> list[tuple[Polynomial, str]]:
    """Return the part that stands over each product of divisors, with the text of that division."""
    parts = [(polynomial, "")]
    for divisor, reciprocal in pairs:
        parts = [
            (coefficient, text + _over(divisor, power))
            for part, text in parts
            for power, coefficient in by_powers(part, reciprocal)
        ]
    return parts


def _over(divisor: Polynomial, power: int) -> str:
    if not power:
        return ""
    base = str(divisor) if len(divisor) == 1 else f"({divisor})"
    return f"/{base}" if power == 1 else f"/{base}^{power}"


def _product(number: fmpq, monomial: Polynomial, total: str, below: str) -> str:
    """Return the text of a number times a monomial times any sum, with the divisions last."""
    factors = [] if abs(number.p) == 1 else [str(abs(number.p))]
    if not monomial.is_one():
        factors += sorted(str(monomial).split("*"), key=lambda factor: factor != "I")
    if number.q > 1:
        below += f"/{number.q}"
    if total:
        factors.append(f"({total})" if factors or below or number < 0 else total)
    return ("-" if number < 0 else "") + ("*".join(factors) or "1") + below
