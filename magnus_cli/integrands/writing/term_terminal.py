"""For people: each diagram once, as a heading, and any terms under it, one to a line."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, islice

from magnus_cli.integrands.feynman_diagrams.couplings import power_texts
from magnus_cli.integrands.feynman_diagrams.diagram import Diagram, NumberedDiagram
from magnus_cli.integrands.terms.dress import TermNumbers
from magnus_cli.integrands.terms.plain import Term
from magnus_cli.integrands.writing.contents import Contents, OneSum, SumForEachDiagram
from magnus_cli.integrands.writing.term_tables import field_texts
from magnus_cli.support.reports.report import TITLES, printable

_ROWS_ALIGNED = 1000
_TERMS_SHOWN = 30
_TERMS_OF_A_LONG_ONE = 6
_NAMES = {"offshell": "off shell", "feynman": "Feynman", "wightman": "Wightman"}
# Holds the words of one entry together while a list is wrapped.
_GLUE = "\0"
_CHARGED_LINE = "A charged line is named by the field at its first vertex."


def terms_for_people(
    contents: Contents,
    diagrams: Iterable[tuple[int, Diagram, Iterator[Term]]],
    width: int,
    unicode: bool,
    styled: bool,
) -> Iterator[str]:
    """Yield the text of the terms. Each diagram comes with its number and its terms."""
    quantity = contents.dressing.quantity
    sums = contents.sums
    if quantity.symbol != "chi":
        what = f"These are the terms of {quantity.symbol}: {', '.join(quantity.facts())}."
        yield _wrapped("", what.split(" "), width, " ")
    yield _wrapped("", _legend(contents).split(" "), width, " ")
    if contents.charges:
        yield _wrapped("", _CHARGED_LINE.split(" "), width, " ")
    for number, diagram, terms in diagrams:
        first = next(terms, None)
        if not first and not sums.lists_every_diagram:
            continue
        title = _title(sums.noun, number, diagram, _shared_factors(contents, diagram))
        facts = _facts(diagram, contents.has_factors)
        yield from _heading(title, facts, width, styled)
        if not first:
            yield "  no terms\n"
        rows = (_cells(contents, term) for term in chain([first], terms)) if first else iter(())
        while some := list(islice(rows, _ROWS_ALIGNED)):
            titles = {c: TITLES[c] if unicode and c in ("omega", "sigma") else c for c in some[0]}
            yield _aligned([titles, *some], styled)


def diagrams_for_people(
    diagrams: Iterable[NumberedDiagram], whole: bool, width: int, unicode: bool, styled: bool
) -> Iterator[str]:
    """Yield the text of diagrams with momenta. A long numerator is cut short, unless `whole`."""
    for number, diagram in diagrams:
        vertices = [
            f"{name} ({' '.join(power_texts([*couplings, *Counter(fields).items()]))})"
            for name, couplings, fields, *_ in diagram.vertices
        ]
        facts = {"vertices": vertices} | _facts(diagram, True)
        yield from _heading(
            _title("diagram", number, diagram, _own_factors(diagram)), facts, width, styled
        )
        terms = re.split(r" (?=[-+] (?!\d+\)))", diagram.numerator) if diagram.numerator else []
        if not whole and len(terms) > _TERMS_SHOWN:
            terms = [
                *terms[:_TERMS_OF_A_LONG_ONE],
                f"... ({len(terms):,} terms; -o writes them all)",
            ]
        yield _wrapped("  numerator ", terms, width, " ")


def _legend(contents: Contents) -> str:
    """Return the sentence that says what each letter of a routing means."""
    meanings = []
    for name, _, letters in contents.kinds:
        meanings.append(f"{letters[0]}{_GLUE}{_NAMES.get(name, name)}")
        if letters[1:]:
            meanings[-1] += f" from its first vertex, {letters[1]}{_GLUE}the reverse"
    return f"A routing has a letter for each line: {'; '.join(meanings)}."


def _title(noun: str, number: int, diagram: Diagram, factors: list[str]) -> str:
    """Return the line that names a diagram, with its V, its L and its factors."""
    name = f" ({diagram.name})" if diagram.name else ""
    facts = [f"V = {len(diagram.vertices)}", f"L = {diagram.loops}", *filter(None, factors)]
    return f"{noun.title()} {number}{name}: {', '.join(facts)}"


def _own_factors(diagram: Diagram) -> list[str]:
    """Return the texts of a diagram's factor and of its couplings."""
    factor = _with_i(*TermNumbers(Fraction(1), 1, diagram.factor, diagram.i_power).with_i_reduced())
    return [f"factor {factor}", " ".join(power_texts(diagram.couplings))]


def _shared_factors(contents: Contents, diagram: Diagram) -> list[str]:
    """Return the factors that a title names. In one sum, the number is in each coefficient."""
    if isinstance(contents.sums, SumForEachDiagram):
        return _own_factors(diagram) if contents.has_factors else []
    hbar = [("hbar", diagram.loops)] if diagram.loops else []
    return [" ".join(power_texts([*hbar, *diagram.couplings]))]


def _facts(diagram: Diagram, has_momenta: bool) -> dict[str, list[str]]:
    """Return the lists that stand under a diagram's title. The empty ones are not shown."""

    def with_details(text: str, field: str, *others: str) -> str:
        details = [field, *others] if field and diagram.naming != "none" else others
        return f"{text} ({', '.join(details)})" if details else text

    lines = []
    for line in diagram.lines:
        momentum = [str(line.momentum)] if has_momenta and diagram.has("momenta") else []
        lines.append(with_details(diagram.line_text(line), line.fields[0], *momentum))
    legs = zip(diagram.entering_texts(diagram.legs), diagram.legs, strict=True)
    sources = zip(diagram.entering_texts(diagram.sources), diagram.sources, strict=True)
    return {
        "legs": [with_details(text, leg.field) for text, leg in legs if has_momenta],
        "sources": [f"{text} (body {source.worldline})" for text, source in sources],
        "fields": field_texts(diagram),
        "lines": lines,
    }


def _heading(title: str, facts: dict[str, list[str]], width: int, styled: bool) -> Iterator[str]:
    """Yield the title of a diagram, and the lists under it."""
    title = _wrapped("", title.split(" "), width, " ").rstrip("\n")
    yield f"\n\x1b[1m{title}\x1b[0m\n" if styled else f"\n{title}\n"
    yield from (
        _wrapped(f"  {key:<9}", items, width, "  ") for key, items in facts.items() if items
    )


def _wrapped(label: str, items: list[str], width: int, gap: str) -> str:
    """Return a label and some items on as many lines as they need. No item is broken."""
    words = (printable(item.replace(_GLUE, " ")).replace(" ", _GLUE) for item in items)
    lines = textwrap.wrap(
        gap.join(words),
        max(width, 20),
        initial_indent=label,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return "".join(line.replace(_GLUE, " ") + "\n" for line in lines)


def _cells(contents: Contents, term: Term) -> dict[str, str]:
    """Return the entries of a term's line, by the titles of their columns."""
    numbers = term.numbers
    dressing = contents.dressing
    weight = "omega" if dressing.quantity.symbol == "chi" else "weight"
    cells = {"routing": term.routing, weight: str(numbers.omega)}
    if isinstance(contents.sums, OneSum):
        cells["sigma"] = str(numbers.sigma)
    if contents.has_factors or dressing.quantity.basis.name != "bw":
        cells["coefficient"] = _with_i(*numbers.with_i_reduced())
    if contents.marks_singular:
        cells["singular"] = "yes" if term.singular else "no"
    return cells


def _with_i(coefficient: Fraction, has_i: bool) -> str:
    """Return a rational number, or i times it, as one writes it.

    >>> _with_i(Fraction(1, 4), True), _with_i(Fraction(-3), True)
    ('i/4', '-3i')
    """
    if not has_i:
        return str(coefficient)
    above, below = coefficient.as_integer_ratio()
    text = {1: "i", -1: "-i"}.get(above, f"{above}i")
    return text if below == 1 else f"{text}/{below}"


def _aligned(rows: list[dict[str, str]], styled: bool) -> str:
    """Return some rows in columns. The first row has the titles."""
    widths = {column: max(len(row[column]) for row in rows) for column in rows[0]}
    titles, *lines = (
        "    "
        + "  ".join(f"{row[c]:{'<' if c == 'routing' else '>'}{n}}" for c, n in widths.items())
        for row in rows
    )
    return "\n".join([f"\x1b[2m{titles}\x1b[0m" if styled else titles, *lines, ""])
