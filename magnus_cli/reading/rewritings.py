"""The key `in_formulas` of a theory, such as {kappa^2: 32 pi G}."""

import re
from collections.abc import Collection, Iterator
from fractions import Fraction

from magnus_cli.feynman_diagrams.theory import Rewriting
from magnus_cli.reading.potential import NAME
from magnus_cli.reading.syntax.source import Source, shown
from magnus_cli.reading.syntax.yaml_syntax import Pair, Pairs

_POWER = re.compile(rf"({NAME})(?:\^([1-9][0-9]?))?")
_NUMBER = re.compile(r"[1-9][0-9]{0,20}(/[1-9][0-9]{0,20})?")


def read_rewritings(source: Source, given: Pair, couplings: Collection[str]) -> Iterator[Rewriting]:
    """Yield what each power of a coupling is shown as: any number, and then powers of names."""
    advice = "write a power of a coupling and a product, as in {kappa^2: 32 pi G}"
    if not isinstance(given.value, Pairs):
        raise source.error(given.line, f"in_formulas: {advice}")
    waiting = set(couplings)
    for key, value, line in given.value:
        words = value.replace("*", " ").split() if isinstance(value, str) else []
        number = Fraction(words.pop(0) if words and _NUMBER.fullmatch(words[0]) else 1)
        powers = [found for word in (key, *words) if (found := _POWER.fullmatch(word))]
        if not words or len(powers) <= len(words):
            raise source.error(line, f"in_formulas: cannot read the entry {shown(key)}; {advice}")
        (coupling, power), *names = ((found[1], int(found[2] or 1)) for found in powers)
        if coupling not in waiting:
            raise source.error(line, f"in_formulas: {coupling} is no coupling, or stands twice")
        waiting.remove(coupling)
        yield Rewriting(coupling, power, number, tuple(names))
