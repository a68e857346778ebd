"""Tensors without components: sums of products of vectors and η's, in any dimension."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cache
from typing import Any

from magnus_cli.integrands.feynman_diagrams.momentum import Momentum
from magnus_cli.integrands.theories.lagrangian import Indices

# It has an entry for each index. That is the label of the vector which carries the index or, for
# an η that joins it to the index at position n, the negative number ~n.
Structure = tuple[int, ...]
# An element of some `Algebra`.
Coefficient = Any
Tensor = dict[Structure, Coefficient]
TensorTerms = dict[Structure, list[Coefficient]]

ETA: Structure = (~1, ~0)


class Algebra(ABC):
    """The coefficients of tensors, which hold numbers, D, and the scalar products of vectors."""

    dimension: Coefficient

    def __init__(self) -> None:
        self._vectors: list[Momentum] = []
        self.label = cache(self._new_label)
        self.dot = cache(self._dot)

    @abstractmethod
    def number(self, value: Fraction) -> Coefficient:
        """Return a rational number as a coefficient."""

    @abstractmethod
    def scalar_product(self, first: str, second: str) -> Coefficient:
        """Return the scalar product of two independent vectors, which are given by name."""

    @abstractmethod
    def reciprocal(self, constant: Coefficient) -> Coefficient | None:
        """Return 1 over a function of D alone, or None if that function is 0."""

    @abstractmethod
    def total(self, terms: list[Coefficient]) -> Coefficient:
        """Return the sum of some coefficients, in a form that is false if it is 0."""

    @abstractmethod
    def size(self, tensor: Tensor) -> int:
        """Return the number of terms in all coefficients of a tensor, as a measure of work."""

    def added_up(self, terms: TensorTerms) -> Tensor:
        """Return the tensor that some terms add up to, without the structures that cancel."""
        return {
            structure: c for structure, summands in terms.items() if (c := self.total(summands))
        }

    def named(self, name: str) -> int:
        """Return the label of an independent vector."""
        return self.label(Momentum.named(name))

    def _new_label(self, vector: Momentum) -> int:
        """Return the number that stands for a vector in structures."""
        self._vectors.append(vector)
        return len(self._vectors) - 1

    def _dot(self, first: int, second: int) -> Coefficient:
        """Return the scalar product of the vectors with these labels."""
        total = self.number(Fraction(0))
        for a, times_a in self._vectors[first]:
            for b, times_b in self._vectors[second]:
                total = total + self.scalar_product(a, b) * (times_a * times_b)
        return total


class IndexContraction:
    """The product of two tensors, with the sum over each index that stands twice."""

    def __init__(self, indices: Indices, algebra: Algebra) -> None:
        self._algebra = algebra
        self._offset = len(indices.left)
        # The slots are the indices of the left factor, followed by those of the right one.
        slots = (*indices.left, *indices.right)
        self._free_slots = [slots.index(index) for index in indices.free]
        self._free_position = {slot: n for n, slot in enumerate(self._free_slots)}
        self._summed_with = {
            slot: other
            for slot, index in enumerate(slots)
            for other in range(len(slots))
            if other != slot and slots[other] == index
        }
        self._joined = cache(self._join)

    def add_product(self, terms: TensorTerms, left: Tensor, right: Tensor) -> None:
        """Append the terms of the product of two tensors to those of a third."""
        for left_structure, a in left.items():
            for right_structure, b in right.items():
                structure, factor = self._joined(left_structure, right_structure)
                terms.setdefault(structure, []).append(a * b if factor is None else a * factor * b)

    def _join(self, left: Structure, right: Structure) -> tuple[Structure, Coefficient | None]:
        """Return the product of two structures: a structure, and its factor unless that is 1.

        The η's and the sums link the slots into chains. A chain between two vectors gives their
        scalar product, and a closed one gives D.
        """
        entries = [*left, *(entry if entry >= 0 else entry - self._offset for entry in right)]
        waiting = set(self._summed_with)

        def end_of_chain(slot: int) -> int | None:
            """Follow the η's from a summed slot to a vector. A closed chain has none."""
            while (entry := entries[slot]) < 0:
                if ~entry not in waiting:
                    return None
                slot = self._summed_with[~entry]
                waiting.difference_update((~entry, slot))
            return entry

        structure = tuple([self._free_end(slot, entries, waiting) for slot in self._free_slots])
        factor = None
        while waiting:
            slot = waiting.pop()
            other = self._summed_with[slot]
            waiting.remove(other)
            first = end_of_chain(slot)
            second = None if first is None else end_of_chain(other)
            value = self._algebra.dimension if second is None else self._algebra.dot(first, second)
            factor = value if factor is None else factor * value
        return structure, factor

    def _free_end(self, slot: int, entries: list[int], waiting: set[int]) -> int:
        """Return the entry of the product for a free slot, and strike out the sums on the way."""
        while (entry := entries[slot]) < 0:
            if ~entry in self._free_position:
                return ~self._free_position[~entry]
            slot = self._summed_with[~entry]
            waiting.difference_update((~entry, slot))
        return entry
