"""A momentum, as a vector over the names that a diagram has for its independent momenta."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache


class Momentum(tuple[tuple[str, int | Fraction], ...]):
    """The components that are not 0, as pairs of a name and its coefficient.

    Our own momenta have integer components, sorted by name. A user's keep the order in which they
    were written, and may have fractions, as in k + p/2.

    >>> k = Momentum([("k1", -1), ("p1", 2)])
    >>> str(k), str(-k), k.components(["k1", "k2", "p1"])
    ('-k1+2*p1', 'k1-2*p1', (-1, 0, 2))
    """

    __slots__ = ()

    @staticmethod
    @lru_cache(maxsize=1 << 10)
    def named(name: str) -> "Momentum":
        """Return the momentum that is just this name, such as k1."""
        return Momentum([(name, 1)])

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self]

    def components(self, names: Sequence[str]) -> tuple[int, ...]:
        """Return the coefficient of each of these names, in a momentum of our own."""
        coefficients = dict(self)
        return tuple([int(coefficients.get(name, 0)) for name in names])

    def scaled(self, factor: int | Fraction) -> "Momentum":
        return Momentum([(name, coefficient * factor) for name, coefficient in self])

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
    return momentum.scaled(-1)


@lru_cache(maxsize=1 << 14)
def _text(momentum: Momentum) -> str:
    text = ""
    for name, coefficient in momentum:
        text += "-" if coefficient < 0 else "+"
        text += name if abs(coefficient) == 1 else f"{abs(coefficient)}*{name}"
    return text.removeprefix("+") or "0"
