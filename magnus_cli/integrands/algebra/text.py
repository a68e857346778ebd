"""A polynomial as a text of integers, names, brackets and + - * / ^, which any program can read."""

from collections.abc import Iterable

from flint import fmpq, fmpq_poly

from magnus_cli.integrands.algebra.dimension import Divisors, Polynomial


def polynomial_text(polynomial: Polynomial, divisors: Divisors, below: Iterable[str] = ()) -> str:
    """Return the factor that all terms share, times their sum, over any factors `below`.

    >>> from magnus_cli.integrands.algebra.dimension import ring_with
    >>> x, _, over, *_, i = ring_with(["v1.v2"]).gens()
    >>> polynomial_text(i * (over - 2 * x**2) / 4, Divisors([(-2, 1)]))
    '-I*(2*v1.v2^2 - 1/(D - 2))/4'
    """
    if not polynomial:
        return "0"
    number, shared = content(polynomial), polynomial.term_content()
    factors = [] if abs(number.p) == 1 else [str(abs(number.p))]
    if not shared.is_one():
        factors += str(shared).split("*")
    below = [*below, str(number.q)] if number.q > 1 else list(below)
    if len(polynomial) > 1:
        total = str((polynomial if shared.is_one() else polynomial // shared) / number)
        factors.append(f"({total})" if factors or below or number < 0 else total)
    factors.sort(key=lambda factor: (not factor.isdigit(), factor != "I", factor[:4] == "over"))
    text = "/".join(["*".join(factors) or "1", *below])
    for name, divisor in divisors.texts().items():
        text = text.replace(f"*{name}", f"/{divisor}").replace(name, f"1/{divisor}")
    return f"-{text}" if number < 0 else text


def content(polynomial: Polynomial) -> fmpq:
    """Return the number that leaves integer coefficients without a common factor, the first > 0."""
    coefficients = fmpq_poly(polynomial.coeffs())
    number = fmpq(coefficients.numer().content(), coefficients.denom())
    return -number if polynomial.leading_coefficient() < 0 else number
