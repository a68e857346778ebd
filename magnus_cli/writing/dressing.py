"""Dressed diagrams, as a report and as expressions.

In an expression, q_n flows along line n from its first vertex to its second.
"""

from collections.abc import Iterator, Sequence

from magnus_cli.magnusian.diagram import Diagram
from magnus_cli.magnusian.dress import routings
from magnus_cli.writing import latex
from magnus_cli.writing.algebra import (
    FORM_END,
    Factor,
    form_comment,
    form_declarations,
    form_names,
    latex_line,
    product,
    wolfram_string,
)
from magnus_cli.writing.report import Cell, Report, UserText

_LETTERS = {"R": ("Gret", "q"), "A": ("Gret", "-q"), "C": ("Gcut", "q")}
_MEANING = "Momentum qn flows along line n, from its first vertex to its second."


def dressing_report(diagrams: Sequence[Diagram]) -> Report:
    def rows() -> Iterator[list[Cell]]:
        for number, diagram in enumerate(diagrams, start=1):
            name, lines = UserText(diagram.name), diagram.line_texts()
            for letters, omega in routings(diagram):
                yield [number, letters, omega, name, lines]

    return Report("routings", ["diagram", "routing", "omega", "name", "lines"], rows())


def _products(notation: str, diagram: Diagram) -> Iterator[str]:
    factors = [
        {letter: Factor(name, (f"{q}{n}",)) for letter, (name, q) in _LETTERS.items()}
        for n in range(1, len(diagram.lines) + 1)
    ]
    for letters, omega in routings(diagram):
        yield product(notation, omega, map(dict.__getitem__, factors, letters))


def _caption(number: int, diagram: Diagram) -> str:
    lines = ", ".join(f"q{n} {text}" for n, text in enumerate(diagram.line_texts(), start=1))
    return f"Diagram {number}" + (f" ({diagram.name})" if diagram.name else "") + f": {lines}"


def dressing_text(diagrams: Sequence[Diagram], notation: str) -> Iterator[str]:
    return {"wolfram": _wolfram, "form": _form, "latex": _latex}[notation](diagrams)


def _wolfram(diagrams: Sequence[Diagram]) -> Iterator[str]:
    yield f"(* {_MEANING} *)\n{{"
    for number, diagram in enumerate(diagrams, start=1):
        name = [wolfram_string(vertex) for vertex in diagram.vertex_names]
        lines = ", ".join(f"{{{name[u]}, {name[v]}}}" for u, v in diagram.lines)
        yield "," * (number > 1) + f'\n  <|"diagram" -> {number}, '
        yield f'"name" -> {wolfram_string(diagram.name)}, "lines" -> {{{lines}}}, "sum" -> Plus['
        for count, text in enumerate(_products("wolfram", diagram)):
            yield f"{',' if count else ''}\n    {text.removeprefix('+ ')}"
        yield "]|>"
    yield "\n}\n"


def _form(diagrams: Sequence[Diagram]) -> Iterator[str]:
    vectors = form_names("q", max((len(diagram.lines) for diagram in diagrams), default=0))
    yield form_comment(_MEANING) + form_declarations(Vectors=vectors, CFunctions=["Gret", "Gcut"])
    for number, diagram in enumerate(diagrams, start=1):
        yield form_comment(_caption(number, diagram)) + f"Local d{number} = 0\n"
        yield from (f"  {text}\n" for text in _products("form", diagram))
        yield "  ;\n"
    yield FORM_END


def _latex(diagrams: Sequence[Diagram]) -> Iterator[str]:
    yield (
        latex.PREAMBLE + "\\raggedright\n" + _MEANING.replace("qn", "$q_n$").replace(" n,", " $n$,")
    )
    for number, diagram in enumerate(diagrams, start=1):
        yield f"\n\n\\bigskip {latex.text(_caption(number, diagram))}\\par\\medskip\n"
        empty = True
        for text in _products("latex", diagram):
            yield latex_line(text)
            empty = False
        yield latex_line("0") * empty
    yield latex.END
