"""A polynomial as a text of integers, names, brackets and + - * / ^, which any program can read."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial
from magnus_cli.integrands.algebra.ratio import Ratio
from magnus_cli.integrands.algebra.recent import remembering


def polynomial_text(polynomial: Polynomial, divisors: Divisors) -> str:
    """Return a numerator as text. Each reciprocal is written as a division by its divisor.

    >>> from magnus_cli.integrands.algebra.dimension import ring_with
    >>> x, _, over, *_, i = ring_with(["v1.v2"]).gens()
    >>> polynomial_text(i * (over - 2 * x**2) / 4, Divisors([(-2, 1)]))
    '-I*(2*v1.v2^2 - 1/(D - 2))/4'
    """
    if not polynomial:
        return "0"
    number = content(polynomial)
    text = _product_text(number, _shared_and_sum(polynomial / number), ())
    for name, divisor in divisors.texts().items():
        text = text.replace(f"*{name}", f"/{divisor}").replace(name, f"1/{divisor}")
    return text


def ratio_text(ratio: Ratio) -> str:
    """Return a ratio as text, in which the denominator is factorised.

    >>> from magnus_cli.integrands.algebra.dimension import ring_with
    >>> x, dimension, *_ = ring_with(["x"]).gens()
    >>> ratio_text(Ratio(3 * x + 3, 4 * x * (dimension - 2) ** 2))
    '3*(x + 1)/x/(D - 2)^2/4'
    """
    if not ratio:
        return "0"
    number_above = content(ratio.above)
    number_below, divided_by = _recent_denominator(ratio.below)
    above = _recent_numerator(ratio.above / number_above)
    return _product_text(number_above / number_below, above, divided_by)


def _factor_texts(polynomial: Polynomial) -> tuple[fmpq, list[str]]:
    """Return the number in a polynomial, and the text of each of its other factors."""
    number, factors = polynomial.factor()
    texts = []
    for factor, power in sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0]))):
        number *= content(factor) ** power
        whole = factor / content(factor)
        base = f"({whole})" if len(whole) > 1 else str(whole)
        texts.append(f"{base}^{power}" if power > 1 else base)
    return number, texts


def _shared_and_sum(polynomial: Polynomial) -> tuple[list[str], str]:
    """Return the text of each factor that all terms share, and that of their sum unless it is 1."""
    shared = polynomial.term_content()
    if shared.is_one():
        return [], "" if polynomial.is_one() else str(polynomial)
    return str(shared).split("*"), str(polynomial // shared) if len(polynomial) > 1 else ""


# A million coefficients have a few dozen denominators, and neighbours often differ by a number.
_recent_denominator = remembering(_factor_texts, 64)
_recent_numerator = remembering(_shared_and_sum, 4)


def _product_text(number: fmpq, above: tuple[list[str], str], divided_by: Sequence[str]) -> str:
    """Return a number, times the factors and the sum `above`, and divided by some texts."""
    shared, total = above
    factors = [*shared] if abs(number.p) == 1 else [str(abs(number.p)), *shared]
    below = [*divided_by, str(number.q)] if number.q > 1 else divided_by
    if total:
        factors.append(f"({total})" if factors or below or number < 0 else total)
    factors.sort(key=lambda factor: (not factor.isdigit(), factor != "I", factor[:4] == "over"))
    text = "/".join(["*".join(factors) or "1", *below])
    return f"-{text}" if number < 0 else text


def content(polynomial: Polynomial) -> fmpq:
    """Return the number that leaves integer coefficients without a common factor, the first > 0."""
    coefficients = fmpq_poly(polynomial.coeffs())
    number = fmpq(coefficients.numer().content(), coefficients.denom())
    return -number if polynomial.leading_coefficient() < 0 else number
