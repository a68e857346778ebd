"""Terms in Wolfram Language: one sum, or a list with an association for each diagram."""

from magnus_cli.integrands.feynman_diagrams.diagram import Diagram
from magnus_cli.integrands.writing.polynomials import for_wolfram
from magnus_cli.integrands.writing.term_expressions import ExpressionWriter
from magnus_cli.integrands.writing.term_rows import Frame, Template
from magnus_cli.support.reports.report import wolfram_characters
from magnus_cli.weights.graphs.arrays import Array


def comment(text: str) -> str:
    """Return one comment line. No user's text in it can open or close a comment."""
    harmless = wolfram_characters(text).replace("(*", "( *").replace("*)", "* )")
    return f"(* {harmless} *)\n"


class _Wolfram(ExpressionWriter):
    """What both kinds of Wolfram file have."""

    notation = "wolfram"
    separator = ","
    plus = ""
    call = "{}[{}]"
    imaginary = "I"
    normal_order = "NO[{}]"

    def polynomial(self, text: str) -> str:
        return for_wolfram(text)

    def whole_product(self, diagram: Diagram) -> Template:
        return [*super().whole_product(diagram), *self.if_singular(" (* singular *)")]

    def _comments(self) -> str:
        """Return the heading as comments."""
        return "".join(map(comment, self.preface()))

    def _times_sum(self, numerator: list[str]) -> str:
        """Return the factors of a numerator, and the start of the sum that they multiply."""
        return "".join(f"{factor}*\n   " for factor in numerator) + "Plus["


class WolframSum(_Wolfram):
    """One sum that has all terms."""

    sorts_edges = True

    def header(self) -> str:
        return self._comments() + "Plus["

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        product = self.whole_product(diagram)
        numerator = self.numerator(diagram)
        family = "" if self.contents.sums.has_points else f" (* family {number} *)"
        if numerator and (codes is None or len(codes)):
            return Frame(f"\n  {self._times_sum(numerator)}", "]"), ["\n    ", *product, family]
        return Frame(), ["\n  ", *product, family]

    def footer(self, is_empty: bool) -> str:
        return "\n]\n"


class WolframSums(_Wolfram):
    """A list with an association for each diagram, which has its name, lines and sum."""

    def header(self) -> str:
        return self._comments() + "{"

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        name = [f'"{wolfram_characters(vertex.name)}"' for vertex in diagram.vertices]
        lines = ", ".join(f"{{{name[u]}, {name[v]}}}" for u, v in diagram.edges)
        opening = (
            f'\n  <|"diagram" -> {number}, "name" -> "{wolfram_characters(diagram.name)}", '
            f'"lines" -> {{{lines}}}, "sum" -> {self._times_sum(self.numerator(diagram))}'
        )
        return Frame(opening, "]|>"), ["\n    ", *self.whole_product(diagram)]

    def footer(self, is_empty: bool) -> str:
        return "\n}\n"
