"""The text of a numerator or a coefficient, respelt for FORM, Wolfram Language and LaTeX.

The text is our own, and has no user's name. It has integers, + - * / ^, brackets, scalar products
such as k1.v2, and the names D, I, gamma and qq.
"""

import re

_SCALAR_PRODUCT = re.compile(r"(\w+)\.(\w+)(\^\d+)?")
_LINE = re.compile(r"(.{80}.*?)(?<!\(D) (?=[-+] )")
# TeX holds a whole paragraph in its memory.
_LINES_IN_A_PARAGRAPH = 40
_LATEX_NAMES = {"I": "i", "gamma": r"\gamma", "qq": "q^2"}


def _wrapped(text: str, line_break: str) -> str:
    """Break a long text into lines, each time before a sign, but never within D - 2.

    >>> _wrapped("x" * 80 + "/(D - 2) + y", "|")[80:]
    '/(D - 2)|+ y'
    """
    return _LINE.sub(lambda line: line[1] + line_break, text)


def for_form(text: str) -> str:
    """Return a text for FORM, in short lines."""
    return _wrapped(text.replace("I", "i_"), "\n    ")


def for_wolfram(text: str) -> str:
    """Return a text for Wolfram Language. It must be put in brackets, since a line may end it.

    >>> for_wolfram("I*k1.v2^2")
    'I*sp[k1, v2]^2'
    """
    return re.sub(r"([a-z]\d+)\.([a-z]\d+)", r"sp[\1, \2]", _wrapped(text, "\n    "))


def for_latex(text: str) -> str:
    r"""Return a text for math mode within a paragraph, which TeX may break at any sign.

    >>> print(for_latex("-I*(k1.k1 + v1.v2^2/(D - 2))/4"))
    -\frac{i}{4}\,(k_{1}^2 + (v_{1}\cdot v_{2})^{2}/(D - 2))
    """
    lines = _wrapped(_with_one_fraction(text), "\n").split("\n")
    for position in range(_LINES_IN_A_PARAGRAPH, len(lines), _LINES_IN_A_PARAGRAPH):
        lines[position] = "\0" + lines[position]
    text = re.sub(r"\bqq\^", "(qq)^", "\n".join(lines))
    text = re.sub(r"\^(\d+)", r"^{\1}", _SCALAR_PRODUCT.sub(_with_dot, text)).replace("#", "^2")
    text = re.sub(r"\b(I|gamma|qq)\b", lambda name: _LATEX_NAMES[name[0]], text)
    new_paragraph = r"$\par\hangindent=6em\hspace*{6em}$\displaystyle{}"
    return text.replace("*", r"\,").replace("\0", new_paragraph)


def _with_one_fraction(text: str) -> str:
    """Return a product with its divisors in one fraction, before the bracket that holds its sum."""
    sign = "-" if text[0] == "-" else ""
    parts = []
    depth = 0
    start = 0
    product = "*" + text.removeprefix("-")
    for mark in re.finditer(r"[()*/ ]", product):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if not depth and mark[0] == " ":
            return text  # It is a sum.
        if not depth and mark[0] in "*/" and mark.start():
            parts.append(product[start : (start := mark.start())])
    parts.append(product[start:])
    below = sorted((p[1:] for p in parts if p[0] == "/"), key=lambda p: not p.isdigit())
    if not below:
        return text
    above = [part[1:] for part in parts if part[0] == "*" and part[1] != "("]
    sums = "".join(part for part in parts if part.startswith("*("))
    return rf"{sign}\frac{{{'*'.join(above) or 1}}}{{{'*'.join(below)}}}{sums}"


def _with_dot(product: re.Match[str]) -> str:
    """Return a scalar product with its power. The mark # stands for the 2 of a square."""
    first, second = (f"{name[0]}_{{{name[1:]}}}" for name in product.groups()[:2])
    if first == second and not product[3]:
        return f"{first}#"
    inner = f"{first}#" if first == second else rf"{first}\cdot {second}"
    return f"({inner}){product[3] or ''}"
