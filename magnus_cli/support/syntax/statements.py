"""The statements of a FORM or Wolfram file: their labels, their ends, and declarations."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.expressions import ASSIGNS, ENDS, Parser
from magnus_cli.support.syntax.source import CutOff, shown
from magnus_cli.support.syntax.tokens import Tokens

_DEFINES = ("l", "local", "g", "global", "id", "identify", "fill", "let", "var", "auto", "expr")
# FORM statements that declare or print, and so have no bearing on a graph.
_DECLARES = re.compile(
    r"[svfit]|cf|autodeclare|(symbol|vector|[cn]?function|[cn]?tensor)s?|index|indices|set"
    r"|dimension|format|on|off|print|b|brackets?|model|endmodel|particle|vertex|c?table",
    re.IGNORECASE,
)


class Statement(NamedTuple):
    """Where a statement starts.

    `label` is what its expression is assigned to, after any `keyword`.
    """

    label: str
    line: int
    keyword: str = ""


def statements(parser: Parser, tokens: Tokens, is_file: bool) -> Iterator[Statement]:
    """Stop before the expression of each statement, which the caller then takes."""
    ended_by_line = False
    while parser.token:
        if parser.skip(*ENDS) or _skip_declaration(parser, tokens):
            continue
        keyword = parser.token.lower() if re.match(r"[^\W\d]|\[", parser.following) else ""
        label = _label(parser)
        line = parser.line
        statement = Statement(label, line, keyword if keyword in _DEFINES else "")
        is_list = parser.token in ("[", "{")
        yield statement
        if parser.token not in (*ENDS, "") and parser.line == parser.last_line:
            raise parser.unexpected("';'")
        # A sum that is cut off between two terms differs from a whole one only in this.
        needs_end = statement.label and not (parser.wolfram or ended_by_line or is_list)
        if not parser.token and needs_end and is_file and not tokens.run_is_closed:
            raise parser.error(line, f"{shown(statement.label)} is not closed with ';'", CutOff)
        ended_by_line = ended_by_line or parser.token not in ENDS


def _label(parser: Parser) -> str:
    """Take the start of an assignment, and return the name in it, or nothing if there is none."""
    if re.fullmatch(r"(In|Out)\[\d+\]", parser.token) and parser.following in ASSIGNS:
        parser.take()
        parser.take()
    if parser.token.lower() in _DEFINES and re.match(r"[^\W\d]|\[", parser.following):
        parser.take()
        label = ""
        while parser.token not in (*ASSIGNS, ";", "") and len(label) < limits.MAX_NAME:
            label += parser.take()
        if not parser.skip(*ASSIGNS):
            raise parser.unexpected("'='")
        return label
    if parser.following in ASSIGNS and re.match(r"[\w$]", parser.token):
        label = parser.take()
        parser.take()
        return label
    if parser.following == ":" and parser.token.isidentifier():  # As in Maxima.
        return parser.take() + parser.take()
    return ""


def _skip_declaration(parser: Parser, tokens: Tokens) -> bool:
    """Take a statement that only declares or loads something, and return whether there was one."""
    if parser.token == "<<" and re.match(r'[^\W\d]|["./~$]', parser.following):  # Wolfram's Get.
        line = tokens.skipped_line = parser.line
        while parser.token not in (";", "") and parser.line == line:
            parser.take()
        return True
    keyword = parser.following if parser.token.lower() == "auto" else parser.token
    if parser.wolfram or not _DECLARES.fullmatch(keyword):
        return False
    if parser.following in ("(", "[", "*", "^", "/", ":", *ASSIGNS):
        return False
    depth = 0
    while not parser.skip(";"):
        depth += (parser.token == "(") - (parser.token == ")")
        if not parser.token or (
            parser.token[1:].endswith(")") and depth + parser.token.count("(") > 1
        ):
            raise parser.unexpected("';' after the declaration")
        if (
            not depth
            and parser.following.isdecimal()
            and keyword.lower() not in ("dimension", "format")
        ):
            tokens.skipped_line = parser.line
        parser.take()
    return True
