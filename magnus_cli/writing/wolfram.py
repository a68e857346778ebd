"""Terms in Wolfram Language: one sum, or a list with an association for each diagram."""

from magnus_cli.feynman_diagrams.diagram import Diagram
from magnus_cli.graphs.arrays import Array
from magnus_cli.writing.names import wolfram_characters
from magnus_cli.writing.term_expressions import Expression
from magnus_cli.writing.term_rows import Frame, Template


class Wolfram(Expression):
    notation = "wolfram"
    separator, plus, call, imaginary, normal_order = ",", "", "{}[{}]", "I", "NO[{}]"

    def header(self) -> str:
        # No user's text may open or close a comment.
        texts = (wolfram_characters(line) for line in self.preface())
        lines = (text.replace("(*", "( *").replace("*)", "* )") for text in texts)
        return "".join(f"(* {line} *)\n" for line in lines) + (
            "Plus[" if self.contents.total else "{"
        )

    def layout(self, number: int, diagram: Diagram, codes: Array | None) -> tuple[Frame, Template]:
        product, numerator = self.whole_product(diagram), self.numerator(diagram)
        its_sum = "".join(f"{factor}*\n   " for factor in numerator) + "Plus["
        if not self.contents.total:
            name = [f'"{wolfram_characters(vertex.name)}"' for vertex in diagram.vertices]
            lines = ", ".join(f"{{{name[u]}, {name[v]}}}" for u, v in diagram.edges)
            opening = f'\n  <|"diagram" -> {number}, "name" -> "{wolfram_characters(diagram.name)}"'
            return Frame(f'{opening}, "lines" -> {{{lines}}}, "sum" -> {its_sum}', "]|>"), [
                "\n    ",
                *product,
            ]
        family = "" if self.contents.has_points else f" (* family {number} *)"
        if numerator and (codes is None or len(codes)):
            return Frame(f"\n  {its_sum}", "]"), ["\n    ", *product, family]
        return Frame(), ["\n  ", *product, family]

    def footer(self, is_empty: bool) -> str:
        return "\n]\n" if self.contents.total else "\n}\n"
