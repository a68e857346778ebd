"""A momentum, as a vector over the names that a diagram has for its independent momenta."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache


class Momentum(tuple[tuple[str, int | Fraction], ...]):
    """A momentum, held as its components that are not 0: pairs of a name and its coefficient.

    Our own momenta have integer components, sorted by name. A user's keep the order in which they
    were written, and may have fractions, as in k + p/2.

    >>> k = Momentum([("k1", -1), ("p1", 2)])
    >>> str(k), str(-k), k.components(["k1", "k2", "p1"])
    ('-k1+2*p1', 'k1-2*p1', (-1, 0, 2))
    >>> print(2 * k, k + k - Momentum.named("p1"))
    -2*k1+4*p1 -2*k1+3*p1
    """

    __slots__ = ()

    @staticmethod
    @lru_cache(maxsize=1 << 10)
    def named(name: str) -> "Momentum":
        """Return the momentum that is just this name, such as k1."""
        return Momentum([(name, 1)])

    @property
    def names(self) -> list[str]:
        """The names that it has a component in."""
        return [name for name, _ in self]

    def components(self, names: Sequence[str]) -> tuple[int, ...]:
        """Return the coefficient of each of these names, in a momentum of our own."""
        coefficients = dict(self)
        return tuple([int(coefficients.get(name, 0)) for name in names])

    # A tuple would repeat itself under these operators.
    def __add__(self, other: "Momentum") -> "Momentum":  # type: ignore[override]
        if not isinstance(other, Momentum):
            raise TypeError(f"only a momentum can be added to a momentum, and not {other!r}")
        return total_of([self, other])

    def __sub__(self, other: "Momentum") -> "Momentum":
        return self + -other

    def __mul__(self, factor: int | Fraction) -> "Momentum":  # type: ignore[override]
        if not isinstance(factor, int | Fraction):
            raise TypeError(f"a momentum can be multiplied only by a number, and not {factor!r}")
        return Momentum([(name, coefficient * factor) for name, coefficient in self if factor])

    __rmul__ = __mul__  # type: ignore[assignment]

    def __neg__(self) -> "Momentum":
        return _opposite(self)

    def __str__(self) -> str:
        return _text(self)


ZERO = Momentum()


def total_of(momenta: Iterable[Momentum]) -> Momentum:
    """Return the sum of some momenta, sorted by name."""
    total: dict[str, int | Fraction] = {}
    for momentum in momenta:
        for name, coefficient in momentum:
            total[name] = total.get(name, 0) + coefficient
    return Momentum(sorted([component for component in total.items() if component[1]]))


def by_number(name: str) -> tuple[str, int, str]:
    """Return a key by which k2 is sorted before k10."""
    return name[0], len(name), name


@lru_cache(maxsize=1 << 14)
def _opposite(momentum: Momentum) -> Momentum:
    """Return minus a momentum, which is asked for often."""
    return momentum * -1


@lru_cache(maxsize=1 << 14)
def _text(momentum: Momentum) -> str:
    """Return a momentum as a text such as k1-2*p1."""
    text = ""
    for name, coefficient in momentum:
        text += "-" if coefficient < 0 else "+"
        text += name if abs(coefficient) == 1 else f"{abs(coefficient)}*{name}"
    return text.removeprefix("+") or "0"
