"""Sums of products of atoms, such as π and p, whose coefficients are rational in γ and ε."""

from collections.abc import Iterable, Iterator, Mapping

from flint import fmpq_mpoly_ctx

from magnus_cli.integrands.algebra.ratio import Number, Ratio
from magnus_cli.integrands.feynman_diagrams.couplings import Monomial, product_of
from magnus_cli.two_bodies.results import IMAGINARY, ROOT

RING = fmpq_mpoly_ctx.get(("epsilon", "gamma"), "lex")
ONE = Ratio(RING.constant(1))
epsilon, gamma = map(Ratio, RING.gens())
p_squared = gamma**2 - 1

# These atoms are square roots, and so stand to the power 0 or 1 alone.
_SQUARES = {IMAGINARY: -ONE, ROOT: p_squared}


class Combination:
    """A sum in which each term is a product of atoms, times a ratio of polynomials.

    i² and p² are always put in, so a combination is 0 only if it has no term.

    >>> i_over_p = Combination.of({IMAGINARY: 1, ROOT: -1})
    >>> list(i_over_p * i_over_p)
    [((), Ratio(-1, gamma^2 - 1))]
    """

    def __init__(self, terms: Iterable[tuple[Monomial, Ratio]] = ()) -> None:
        """Add up terms whose atoms are sorted, and have no square of i or p."""
        sums: dict[Monomial, Ratio] = {}
        for atoms, ratio in terms:
            sums[atoms] = sums[atoms] + ratio if atoms in sums else ratio
        self._terms = {atoms: ratio for atoms, ratio in sums.items() if ratio}

    @classmethod
    def of(cls, powers: Mapping[str, int], factor: Ratio | Number = 1) -> "Combination":
        """Return one product: these powers of atoms, times a factor."""
        return cls([_in_normal_form(powers.items(), ONE * factor)])

    def __iter__(self) -> Iterator[tuple[Monomial, Ratio]]:
        return iter(self._terms.items())

    def __bool__(self) -> bool:
        return bool(self._terms)

    def __add__(self, other: "Combination") -> "Combination":
        return Combination([*self, *other])

    def __mul__(self, other: "Combination | Ratio | Number") -> "Combination":
        if not isinstance(other, Combination):
            return Combination((atoms, ratio * other) for atoms, ratio in self)
        return Combination(
            _in_normal_form(product_of([atoms, other_atoms]), ratio * other_ratio)
            for atoms, ratio in self
            for other_atoms, other_ratio in other
        )


def _in_normal_form(powers: Iterable[tuple[str, int]], ratio: Ratio) -> tuple[Monomial, Ratio]:
    """Sort the atoms of a term, and move the squares of i and p into its ratio."""
    atoms = []
    for atom, power in sorted(powers):
        if atom in _SQUARES and power not in (0, 1):
            squares, power = divmod(power, 2)
            ratio *= _SQUARES[atom] ** squares
        if power:
            atoms.append((atom, power))
    return tuple(atoms), ratio
