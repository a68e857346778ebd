"""Products of couplings."""

from collections.abc import Iterable

# Names with their powers, such as (("g", 1), ("mu", 2)).
Monomial = tuple[tuple[str, int], ...]


# Among the symbols of a user's diagram, this one is i.
IMAGINARY_UNIT = "I"


def product_of(monomials: Iterable[Monomial], order: Iterable[str] = ()) -> Monomial:
    """Multiply monomials. The names stand in the given order, and any others as they first occur.

    >>> product_of([(("g", 1), ("m", 1)), (("g", 1),), (("m", -1),)])
    (('g', 2),)
    """
    total = dict.fromkeys(order, 0)
    for monomial in monomials:
        for name, power in monomial:
            total[name] = total.get(name, 0) + power
    return tuple([(name, power) for name, power in total.items() if power])


def power_texts(powers: Iterable[tuple[str, int]]) -> list[str]:
    """Return a text such as g^2 for each factor."""
    return [base if exponent == 1 else f"{base}^{exponent}" for base, exponent in powers]


def couplings_text(couplings: Monomial) -> str:
    """Return a product of couplings as our files write it, such as `g^2 m`."""
    return " ".join(power_texts(couplings)) or "1"
