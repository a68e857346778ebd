"""The writer for each format of terms, and for each way to sum them."""

from collections.abc import Callable

from magnus_cli.integrands.writing.contents import Contents, OneSum, SumForEachDiagram
from magnus_cli.integrands.writing.form import FormSum, FormSums
from magnus_cli.integrands.writing.latex_terms import LatexSum, LatexSums
from magnus_cli.integrands.writing.term_rows import Document
from magnus_cli.integrands.writing.term_tables import TERM_TABLE_FORMATS, TermTable
from magnus_cli.integrands.writing.wolfram import WolframSum, WolframSums

_EXPRESSIONS: dict[str, dict[type, Callable[[Contents], Document]]] = {
    "wolfram": {OneSum: WolframSum, SumForEachDiagram: WolframSums},
    "form": {OneSum: FormSum, SumForEachDiagram: FormSums},
    "latex": {OneSum: LatexSum, SumForEachDiagram: LatexSums},
}
TERM_FORMATS = (*TERM_TABLE_FORMATS, *_EXPRESSIONS)
NUMERATOR_FORMATS = ("form", "wolfram")
EXPRESSION_FORMATS = tuple(_EXPRESSIONS)


def document(contents: Contents, format_name: str) -> Document:
    """Return the writer that spells these contents in a format."""
    if format_name in _EXPRESSIONS:
        return _EXPRESSIONS[format_name][type(contents.sums)](contents)
    return TermTable(contents, format_name)
