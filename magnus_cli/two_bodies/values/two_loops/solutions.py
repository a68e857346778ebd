"""The solutions of the differential equation, order by order in ε.

The order n is the boundary value at that order, plus A, B and C on the order n − 1, each with its
letter put in front of every *word*. A word stands for an iterated integral from γ = 1.
"""

from fractions import Fraction

from magnus_cli.integrands.feynman_diagrams.couplings import Monomial
from magnus_cli.two_bodies.results import ARCCOSH, IMAGINARY, LOG_2, LOG_MEAN, PI
from magnus_cli.two_bodies.values.combinations import Combination
from magnus_cli.two_bodies.values.gammas import exponential_series, logarithm_series, without_poles
from magnus_cli.two_bodies.values.two_loops.basis import Equation
from magnus_cli.two_bodies.values.two_loops.boundary import BoundaryRow

# The words of one letter that a value may have. That of C is log((γ − 1)/2).
_FUNCTIONS = {"A": ARCCOSH, "B": LOG_MEAN}
_LETTERS = {atom: letter for letter, atom in _FUNCTIONS.items()}
_WORD = "<word>"


def solution(row: BoundaryRow, equation: Equation, depth: int) -> dict[int, list[Combination]]:
    """Return the orders 0 … `depth` of each f that is not 0, without the row's factor of sides."""
    orders: list[dict[int, Combination]] = []
    for at_boundary in _boundary_series(row, depth):
        this_order = {number: at_boundary * times for number, times in row.components.items()}
        for letter, matrix in equation.items() if orders else ():
            integrated = {column: _with_letter(letter, f) for column, f in orders[-1].items()}
            for number, entries in matrix.items():
                for column in entries.keys() & integrated.keys():
                    term = integrated[column] * entries[column]
                    this_order[number] = this_order.get(number, Combination()) + term
        orders.append(this_order)
    numbers = {number for order in orders for number, value in order.items() if value}
    return {n: [order.get(n, Combination()) for order in orders] for n in sorted(numbers)}


def _boundary_series(row: BoundaryRow, depth: int) -> list[Combination]:
    """Return the orders 0 … `depth` of a boundary value.

    Euler's constant and log 4π are common to all rows. They are left out, which leaves (4π)⁻³.
    """
    logarithm = logarithm_series(row.gammas, depth + 1)
    logarithm[1] += Combination.of({LOG_2: 1}, 2 * row.power_of_four)
    _, roots_of_pi = without_poles(row.gammas)
    leading = Combination.of({PI: roots_of_pi // 2 - 3, IMAGINARY: row.power_of_i}, Fraction(1, 64))
    series = [leading * order for order in exponential_series(logarithm)]
    return [*[Combination()] * row.power_of_epsilon, *series][: depth + 1]


def _with_letter(letter: str, value: Combination) -> Combination:
    """Integrate once more: put a letter in front of the word of each term."""

    def longer(atoms: Monomial) -> Monomial:
        constants = [pair for pair in atoms if not word_of(pair[0])]
        word = letter + "".join(word_of(atom) for atom, _ in atoms)
        return tuple(sorted([*constants, (_FUNCTIONS.get(word, _WORD + word), 1)]))

    return Combination((longer(atoms), ratio) for atoms, ratio in value)


def word_of(atom: str) -> str:
    """Return the word that an atom stands for, which is empty for a constant."""
    return atom.removeprefix(_WORD) if atom.startswith(_WORD) else _LETTERS.get(atom, "")
