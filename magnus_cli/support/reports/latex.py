"""LaTeX: a whole document that needs only the base packages, and text that stays text."""

import re
import unicodedata
from collections.abc import Sequence

PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,array,longtable}
\newcolumntype{P}[1]{>{\raggedright\arraybackslash}p{#1\linewidth}}
\renewcommand{\arraystretch}{1.4}
\setlength{\parindent}{0pt}
\begin{document}
"""
END = "\\end{document}\n"
TABLE_END = "\\hline\n\\end{longtable}\n"

BAR = "\u0304"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
AS_SUPERSCRIPT = str.maketrans("0123456789-", SUPERSCRIPTS)
_ON_THE_LINE = str.maketrans(SUBSCRIPTS + SUPERSCRIPTS, "0123456789" * 2 + "-")
_WITH_SCRIPTS = re.compile(f"([a-zα-ω]{BAR}|.)([{SUBSCRIPTS}]*)([{SUPERSCRIPTS}]*)")
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {name: chr(0x3B1 + i) for i, name in enumerate(_GREEK.split()) if name != "-"}
_ESCAPES = (
    {char: "\\" + char for char in "#$%&_{}"}
    | {char: "{" + char + "}" for char in "[]*`!?"}
    | {char: f"${char}$" for char in "<>|"}
    | {letter: f"$\\{name}$" for name, letter in GREEK.items()}
    | {"\\": r"$\backslash$", "^": r"\^{}", "~": r"\~{}", '"': r'\texttt{"}', "ß": r"\ss{}"}
    | {"ℓ": r"$\ell$", "′": "$'$", "″": "$''$", "∖": r"$\setminus$", "−": "$-$", "→": r"$\to$"}
    | {"Δ": r"$\Delta$", "⊗": r"$\otimes$"}
    | {"Σ": r"$\Sigma$", "·": r"$\cdot$", "ħ": r"$\hbar$", "×": r"$\times$"}
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def text(words: str) -> str:
    r"""Return LaTeX that prints anyone's text as it is.

    >>> print(text("λ₄² & more"))
    $\lambda_{4}^{2}$ \& more
    """
    return "".join(
        _with_scripts(*parts) for parts in _WITH_SCRIPTS.findall(" ".join(words.split()))
    )


def _with_scripts(char: str, below: str, above: str) -> str:
    """Return LaTeX for one character with its subscripts and superscripts."""
    base = _character(char)
    if not below and not above:
        return base
    marked = (("_", below), ("^", above))
    scripts = "".join(
        f"{mark}{{{script.translate(_ON_THE_LINE)}}}" for mark, script in marked if script
    )
    is_math = base.startswith("$") or base.isalpha()
    if is_math and char not in "′″":
        return f"${base.strip('$')}{scripts}$"
    return f"{base}${{}}{scripts}$"


def _character(char: str) -> str:
    """Return LaTeX for one character. One that the base fonts lack is shown by its number."""
    if len(char) > 1:
        return rf"$\bar{{{_character(char[0]).strip('$')}}}$"
    if char in _ESCAPES or (char.isascii() and char.isprintable()):
        return _ESCAPES.get(char, char)
    letter = (parts := unicodedata.normalize("NFD", char))[0]
    accent = parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(char):04X}]"


def symbol(name: str) -> str:
    r"""Return anyone's name for a field, a coupling or a momentum, for math mode.

    >>> print(symbol("lambda3"), symbol("psibar"), symbol("S[2]"))
    \lambda_{3} \bar{\psi} \text{S{[}2{]}}
    """
    parts = re.fullmatch("([A-Za-z]+?)(bar)?([0-9]*)", name)
    if not parts or (len(parts[1]) > 1 and parts[1] not in GREEK) or name == "hbar":
        return rf"\text{{{text(name)}}}"
    letter = "\\" + parts[1] if parts[1] in GREEK else parts[1]
    letter = rf"\bar{{{letter}}}" if parts[2] else letter
    return letter + (f"_{{{parts[3]}}}" if parts[3] else "")


def fraction(numerator: int, denominator: int) -> str:
    """Return a rational number for math mode, with its sign before the fraction."""
    if denominator == 1:
        return str(numerator)
    sign = "-" if numerator < 0 else ""
    return rf"{sign}\frac{{{abs(numerator)}}}{{{denominator}}}"


def table_start(columns: Sequence[str], titles: Sequence[str]) -> str:
    """Return the start of a table whose titles are repeated on each page."""
    head = " & ".join(titles)
    return f"\\begin{{longtable}}{{{''.join(columns)}}}\n\\hline\n{head} \\\\\n\\hline\n\\endhead\n"
