"""LaTeX: a whole document that needs only the base packages, and text that stays text."""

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

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_ESCAPES = (
    {char: "\\" + char for char in "#$%&_{}"}
    | {char: "{" + char + "}" for char in "[]*`!?"}
    | {char: f"${char}$" for char in "<>|"}
    | {chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"}
    | {"\\": r"$\backslash$", "^": r"\^{}", "~": r"\~{}", '"': r'\texttt{"}', "ß": r"\ss{}"}
    | {"ℓ": r"$\ell$", "′": "$'$", "″": "$''$", "∖": r"$\setminus$", "−": "$-$", "→": r"$\to$"}
    | {"Σ": r"$\Sigma$", "·": r"$\cdot$"}
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))


def text(words: str) -> str:
    """Anyone's text, as LaTeX that prints it."""
    return "".join(map(_character, " ".join(words.split())))


def _character(char: str) -> str:
    if char in _ESCAPES or (char.isascii() and char.isprintable()):
        return _ESCAPES.get(char, char)
    letter, accent = (parts := unicodedata.normalize("NFD", char))[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(char):04X}]"


def fraction(numerator: int, denominator: int) -> str:
    if denominator == 1:
        return str(numerator)
    return "-" * (numerator < 0) + rf"\frac{{{abs(numerator)}}}{{{denominator}}}"


def table_start(columns: Sequence[str], titles: Sequence[str]) -> str:
    head = " & ".join(titles)
    return f"\\begin{{longtable}}{{{''.join(columns)}}}\n\\hline\n{head} \\\\\n\\hline\n\\endhead\n"
