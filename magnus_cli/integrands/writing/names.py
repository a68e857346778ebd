"""Users' names in FORM, Wolfram Language and LaTeX, where they must stay names.

One that is valid and free in the language is kept. Any other is mapped.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from magnus_cli.support.reports import latex
from magnus_cli.support.reports.report import wolfram_characters

OURS = ("hbar", "NO", "Gret", "Gcut", "Goff", "Gred", "Gblue", "Gfeyn", "Gplus")
_SIGNS = str.maketrans({"+": " Plus", "-": " Minus", "~": " Tilde", "*": " Star", "'": " Prime"})
# Wolfram's own names start with a capital, and are thousands. Only these are known to be free.
_FREE_CAPITALS = re.compile(
    r"(?!([CDEIKNO]|Do|Dt|If|Im|In|Ln|On|Or|Pi|Re|Tr|Up)$)[A-Z][A-Za-z]?(bar)?[0-9]*"
    r"|(Delta|Theta|Lambda|Sigma|Upsilon|Phi|Chi|Psi|Omega|Higgs)(bar)?[0-9]*"
)


class Name(NamedTuple):
    """A user's name, whose `role` is field, coupling or momentum."""

    role: str
    text: str


def spellings(notation: str, names: Iterable[Name], taken: Iterable[str]) -> dict[Name, str]:
    """Return how each name is written, given those that the file has `taken` for itself.

    >>> spellings("form", [Name("field", "chi"), Name("field", "psi")], ["chi"])
    {Name(role='field', text='psi'): 'psi', Name(role='field', text='chi'): 'fieldChi'}
    """
    if notation == "latex":
        return _in_latex(list(dict.fromkeys(names)), set(taken))
    used = {*OURS, *taken}
    spelt = {}
    others = []
    for name in dict.fromkeys(names):
        if name.text not in used and _is_valid(notation, name.text):
            spelt[name] = name.text if name.text.isascii() else wolfram_characters(name.text)
            used.add(name.text)
        else:
            others.append(name)
    for name in others:
        spelt_out = re.sub("^-", "anti ", name.text)
        if re.fullmatch(r"\w+[-+~*']+", name.text):  # As in e+ and e-.
            spelt_out = name.text.translate(_SIGNS)
        words = re.findall("[A-Za-z0-9]+", _in_ascii(spelt_out))
        stem = text = name.role + "".join(word[0].upper() + word[1:] for word in words)[:40]
        if spelt_out != name.text and _is_valid(notation, "".join(words)) and name.text[0] != "-":
            stem = text = "".join(words)
        count = 1
        while text in used:
            count += 1
            text = f"{stem}v{count}"
        used.add(text)
        spelt[name] = text
    return spelt


def _in_latex(names: list[Name], taken: set[str]) -> dict[Name, str]:
    """Spell names for LaTeX. One that would look like another part of the formula is changed."""
    taken = taken | {"i"}
    momenta = {name.text for name in names if name.role == "momentum"}
    looks_taken = {
        "momentum": taken,
        "field": taken - {"chi", "J"} | momenta,  # A field stands only as an argument.
        "coupling": taken | momenta | {"d", "pi"},
    }
    spelt = {}
    for role, text in names:
        if text in looks_taken[role]:
            spelt[Name(role, text)] = rf"\text{{{latex.text(role + text[0].upper() + text[1:])}}}"
        else:
            spelt[Name(role, text)] = latex.symbol(text)
    return spelt


def changed_names(spelt: dict[Name, str]) -> list[tuple[Name, str]]:
    """Return the names that are not written as the user wrote them."""
    return [(name, text) for name, text in spelt.items() if text != wolfram_characters(name.text)]


def _is_valid(notation: str, text: str) -> bool:
    """Return whether a name is valid in FORM or Wolfram Language, and means nothing else there."""
    if notation == "form":
        # FORM aborts when it has to print a name that is longer than its line.
        return bool(re.fullmatch("[A-Za-z][A-Za-z0-9]{0,69}", text))
    # π is Pi.
    return bool(
        re.fullmatch("[a-zα-ορ-ω][A-Za-z0-9α-ορ-ω]*", text) or _FREE_CAPITALS.fullmatch(text)
    )


def _in_ascii(text: str) -> str:
    """Return a text with the name of each Greek letter in its place, and accents set apart."""

    def character(char: str) -> str:
        name = unicodedata.name(char, "")
        return name.split()[-1].lower().replace("lamda", "lambda") if "GREEK" in name else char

    return "".join(map(character, unicodedata.normalize("NFKD", text)))
