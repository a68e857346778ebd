"""Terms for people: each diagram once, as a heading, and its terms under it, one to a line."""

import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dressing import Weight
from magnus_cli.magnusian.momenta import momentum_text
from magnus_cli.writing.report import TITLES, printable
from magnus_cli.writing.term_subject import Subject
from magnus_cli.writing.term_tables import field_texts, leg_texts, power_text

_ROWS_ALIGNED = 1000
_NAMES = {"offshell": "off shell", "feynman": "Feynman", "wightman": "Wightman"}
# Holds the words of one entry together while a list is wrapped.
_GLUE = "\0"


def terms_for_people(
    subject: Subject,
    diagrams: Iterable[tuple[int, Diagram]],
    width: int,
    unicode: bool,
    styled: bool,
) -> Iterator[str]:
    yield _wrapped("", _legend(subject).split(" "), width, " ")
    for number, diagram in diagrams:
        terms = subject.dressing.terms(diagram)
        first = next(terms, None)
        if not first and subject.theory:
            continue
        title, *facts = _heading(subject, number, subject.ready(diagram))
        title_text = _wrapped("", title[1], width, " ").rstrip("\n")
        yield f"\n\x1b[1m{title_text}\x1b[0m\n" if styled else f"\n{title_text}\n"
        yield from (_wrapped(f"  {key:<9}", items, width, "  ") for key, items in facts if items)
        if not first:
            yield "  no terms\n"
        rows = (_cells(subject, *term) for term in chain([first], terms)) if first else iter(())
        while some := list(islice(rows, _ROWS_ALIGNED)):
            yield _aligned(
                [{c: TITLES.get(c, c) if unicode else c for c in some[0]}, *some], styled
            )


def _legend(subject: Subject) -> str:
    meanings = []
    for name, _, letters in subject.kinds:
        meanings.append(f"{letters[0]}{_GLUE}{_NAMES.get(name, name)}")
        if letters[1:]:
            meanings[-1] += f" from its first vertex, {letters[1]}{_GLUE}the reverse"
    return f"A routing has a letter for each line: {'; '.join(meanings)}."


def _heading(subject: Subject, number: int, diagram: Diagram) -> list[tuple[str, list[str]]]:
    noun = "Family" if subject.theory and not subject.is_operator else "Diagram"
    title = f"{noun} {number}" + (f" ({diagram.name})" if diagram.name else "")
    title += f": V = {diagram.vertices}, L = {diagram.loops}"
    if subject.theory:
        powers = [("hbar", diagram.loops), *subject.couplings(diagram)]
        title += "".join(
            f"{',' * (not n)} {power_text(*p)}" for n, p in enumerate(p for p in powers if p[1])
        )
    elif subject.is_integrand:
        title += f", factor {1 if diagram.factor is None else diagram.factor}"

    has_momenta = subject.is_integrand or bool(subject.theory)
    lines = []
    for index, text in enumerate(diagram.line_texts()):
        on_it = [diagram.species[index][0]] if subject.names_species and diagram.species else []
        on_it += [momentum_text(diagram.momenta[index])] if has_momenta and diagram.momenta else []
        lines.append(text + f" ({', '.join(on_it)})" * bool(on_it))
    legs = [
        text + f" ({leg.field})" * bool(subject.names_species and leg.field)
        for text, leg in zip(leg_texts(diagram), diagram.legs or (), strict=True)
    ]
    facts = [("legs", legs * has_momenta), ("fields", field_texts(diagram)), ("lines", lines)]
    return [("", title.split(" ")), *facts]


def _wrapped(label: str, items: list[str], width: int, gap: str) -> str:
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


def _cells(subject: Subject, codes: list[int], weight: Weight) -> dict[str, str]:
    cells = {"routing": subject.dressing.letters(codes), "omega": str(weight.omega)}
    if subject.theory:
        cells["sigma"] = str(weight.sigma)
    if subject.theory or subject.is_integrand:
        cells["coefficient"] = str(weight.coefficient)
    if subject.dressing.basis != "bw" or subject.dressing.convention != "guo":
        cells["i"] = str(weight.i_power)
    return cells


def _aligned(rows: list[dict[str, str]], styled: bool) -> str:
    widths = {column: max(len(row[column]) for row in rows) for column in rows[0]}
    titles, *lines = (
        "    "
        + "  ".join(f"{row[c]:{'<' if c == 'routing' else '>'}{n}}" for c, n in widths.items())
        for row in rows
    )
    return "\n".join([f"\x1b[2m{titles}\x1b[0m" if styled else titles, *lines, ""])
