"""The sentences of a heading. A formula in them has a form for each language."""

from typing import NamedTuple


class Formula(NamedTuple):
    """A formula as plain text, for the comments of FORM and Wolfram Language, and as LaTeX."""

    plain: str
    latex: str


Sentence = tuple[str | Formula, ...]
