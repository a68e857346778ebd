"""The tokens of FORM, of Wolfram Language, and of the QGRAF styles that resemble them.

Comments are dropped here, and nowhere else. Any other character becomes a token, so the parser
either uses it or refuses it.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from magnus_cli.support.syntax.source import STRAIGHT_QUOTES, CutOff, Source, plain_text, shown
from magnus_cli.support.syntax.wanted import is_qgraf_run

FLOAT = r"\d+\.\d*[eE][-+]\d+"
ATOM = rf"{FLOAT}|[\w$`.?][\w$`.?']*(?:\*\^[-+]?\d+)?"
_MARK = r"<\||\|>|<->|->|<-|<<|--|:=|:>|==|\*\*|\S"
_EDGE = r"\d+ ?<?-> ?\d+"
PLAIN_CALL = r"[^\W\d]\w*(?:\([-+\w, ]*\)|(?:\[[-+\w, ]*\]){1,2})"
_CALLS = rf"{PLAIN_CALL}(?:, ?{PLAIN_CALL}){{0,99}}"
# These come again and again, so each is one token, which the parser takes apart only once:
# a call on plain calls, a plain call, and a list of edges.
_REPEATED = (
    rf"[^\W\d]\w*(?:\({_CALLS}\)|\[{_CALLS}\](?!\[))|{PLAIN_CALL}"
    rf"|\{{{_EDGE}(?:, ?{_EDGE}){{0,999}}\}}"
)
SMALLEST_TOKENS = re.compile(f"{ATOM}|{_MARK}")
_TOKENS = re.compile(rf"\*(?!\*)|[,()]|{_REPEATED}|{ATOM}|{_MARK}")

_CAREFUL_MARKS = ('"', "'", " #", "\t#", "%", "\\", "(*", "/*", "//", ";*", "; ", ";\t")
_OPENS = re.compile(r"""["“„]|(?<![\w)\]])'|\(\*|/\*|(?<!\S)#|;\s*(?:\*|%|//)""")
_CLOSES = {
    '"': re.compile(r'\\.|(")'),
    "'": re.compile(r"\\.|(')"),
    "“": re.compile(r'([”“"])'),
    "„": re.compile(r'([”“"])'),
    "(*": re.compile(r"(\(\*|\*\))"),
    "/*": re.compile(r"(\*/)"),
}
_FOLD = re.compile(r"\s*\*--#([][])\s*([^:\n]*)")
_FORM_NOISE = re.compile(
    r"\s*(\.(sort|end|store|global)\b[^=]*$|T?FORM \d.*Run:|W?Time = .* sec|\S+ +Terms (in|left)"
    r"|Bytes used +=|[\d.]+ sec .*out of)"
)
_UNINDENTED = re.compile(r"\*(\s*\w+\(.*\)|[\d(][\d()+*/-]*)\s*;?\s*$")
_QGRAF_END = re.compile(r"\W*end\W*", re.IGNORECASE)

_STOCK_STYLE = re.compile(r"style\s*=\s*'(?:[^']*/)?((?:array|sum)\.sty)'")
# A token that starts with this is a line of a fold, which is a comment unless it lost its indent.
UNINDENTED = "\0"


class Fold(NamedTuple):
    """FORM's `*--#[ name:`. One that opens between statements is a statement of its own."""

    name: str
    line: int
    is_statement: bool


def ends_operand(token: str) -> bool:
    """Return whether a token can be the last of a factor."""
    return token[-1:].isalnum() or token[-1:] in tuple(")]}_$.'") or token[:1] == '"'


class Tokens:
    """Iterating gives each token's text, its line and its fold. A string keeps its opening `"`."""

    def __init__(self, source: Source, wolfram: bool) -> None:
        self._source = source
        self._wolfram = wolfram
        # FORM wraps its own output anywhere.
        self._wraps_names = not wolfram and "node_" in "".join(source.head[: 1 << 16].split())
        self._folds: list[Fold] = []
        self._last = ";"
        self._carried = ""
        self._assigning = False
        # The comment or string that is open: its mark, how deeply it is nested, and its text.
        self._open = ""
        self._depth = 0
        self._string = ""
        self._opened_in = 0
        self._header_line = 0
        self._is_plain = False
        # The stock style that the header of this run names, which always writes a last line.
        self._stock_style = ""
        # The conditions of FORM's preprocessor that are open, and each first and last line of one.
        self._open_conditions: list[int] = []
        self._conditions: list[range] = []
        self.run_is_closed = False
        # A line that was passed over as a declaration, though it may be of an unknown style.
        self.skipped_line = 0
        # The lines at which one run of FORM or QGRAF follows another, and those that FORM printed.
        self.run_boundaries: list[int] = []
        self.printed_lines: set[int] = set()
        self.is_form_log = False

    def __iter__(self) -> Iterator[tuple[str, int, Fold | None]]:
        number = 1
        starts_line = True
        for chunk in self._source.chunks:
            *lines, rest = chunk.split("\n")
            self._is_plain = chunk.isascii() and not any(mark in chunk for mark in _CAREFUL_MARKS)
            for text, ended in [*((line, True) for line in lines), (rest, False)]:
                fold = self._folds[-1] if self._folds else None
                for token in self._tokens_in_line(text, number, starts_line, ended) if text else ():
                    self._last = token
                    yield token, number, fold
                number = number + ended
                starts_line = ended or (starts_line and not text)
        for token in _TOKENS.findall(self._carried):
            yield token, number, None
        self._finish()
        while True:
            yield "", number - starts_line or 1, None

    def _tokens_in_line(self, text: str, number: int, starts_line: bool, ended: bool) -> list[str]:
        """Return the tokens of a line, or of a part of a very long one."""
        if starts_line and not self._open:
            start = text.lstrip("\ufeff")
            whole = self._special_line(start, number)
            if whole is not None:
                return whole
        if self._carried:
            text = self._carried + text.lstrip(" " * self._wraps_names)
            self._carried = ""
        if ended and text.endswith("\\") and not text.endswith("\\\\"):
            self._carried = text[:-1]
            return []
        if self._wraps_names:
            self._assigning = ("=" in text or self._assigning) and ";" not in text
            if self._assigning and (cut := re.search(r"\w+\s*$", text[-200:])):
                text = text[: -len(cut[0])]
                self._carried = cut[0].rstrip()
        if self._open or not self._is_plain:
            return self._with_comments_and_strings(text, number)
        return _TOKENS.findall(text)

    def _special_line(self, text: str, number: int) -> list[str] | None:
        """Return the tokens of a line that is a comment or an instruction, or None for any other
        line.
        """
        start = text.lstrip()
        if start.startswith("*--#") and (fold := _FOLD.match(text)):
            return self._fold(fold[1] == "[", fold[2].strip(), number)
        if text[:1] == "*":
            follows_operand = ends_operand(self._last)
            if self._wolfram and follows_operand and not re.fullmatch(r"\*\s*(end)?\s*", text):
                return None
            if self._folds and follows_operand and (factor := _UNINDENTED.match(text)):
                return [UNINDENTED + factor[1]]
        elif start.startswith("#"):
            self._check_instruction(start, number)
        elif not start.startswith(("%", "//")):
            may_be_noise = not self._wolfram and ("(" not in text or "Run:" in text)
            if not (may_be_noise and _FORM_NOISE.match(text)):
                if may_be_noise and re.fullmatch(r" {3}\S+ =\s*", text):
                    self.printed_lines.add(number)
                return None
            self.is_form_log |= not start.startswith(".")
            self.run_boundaries += [number] * ("Run:" in text or "out of" in text)
        self._comment(text, number)
        return []

    def _check_instruction(self, text: str, number: int) -> None:
        """Follow an instruction of FORM's preprocessor, and refuse one that would change what is
        read.
        """
        if self._wolfram:
            return
        if found := re.match(r"#(if\b[^`$a-z]*$|else|do\b|commentchar)", text, re.IGNORECASE):
            cause = "decides what FORM reads, and magnus does not run its preprocessor"
            raise self._source.error(number, f"{shown(found[0])} {cause}")
        if re.match(r"#(if|ifn?def|switch)\b", text, re.IGNORECASE):
            self._open_conditions.append(number)
        if re.match(r"#end(if|switch)\b", text, re.IGNORECASE) and self._open_conditions:
            self._conditions.append(range(self._open_conditions.pop(), number))
        if found := re.match(r"#(include|call)\b", text, re.IGNORECASE):
            if self._last != ";":
                cause = "adds to an expression, and magnus does not run FORM's preprocessor"
                raise self._source.error(number, f"{found[0]} {cause}; paste its text in")
            self._source.note(number, f"{found[0]} was not followed")

    def check_unconditional(self, first_line: int, last_line: int) -> None:
        """Refuse a diagram on these lines if any of them stands within a condition."""
        starts = [lines.start for lines in self._conditions if lines.stop > first_line]
        start = min(starts + self._open_conditions, default=last_line + 1)
        if start <= last_line:
            raise self._source.error(
                start,
                "a diagram stands within this condition, and magnus does not run FORM's "
                "preprocessor; delete the condition, or the diagram",
            )

    def _fold(self, opens: bool, name: str, number: int) -> list[str]:
        """Open or close a fold. Return the `;` that ends it if it is a statement of its own."""
        if opens:
            self._folds.append(Fold(name, number, self._last == ";"))
            return []
        if not self._folds:
            raise self._source.error(number, f"the fold {shown(name)} ends, but never began")
        if name and name != self._folds[-1].name:
            raise self._unclosed_fold()
        return [";"] * self._folds.pop().is_statement

    def _unclosed_fold(self) -> Exception:
        """Return the error for the fold that is still open."""
        name, line, _ = self._folds[-1]
        return self._source.error(line, CutOff(f"diagram {shown(name)}: its fold is not closed"))

    def _comment(self, text: str, number: int) -> None:
        """Take note of a comment that starts or ends a run of QGRAF, or names its style."""
        if is_qgraf_run(text):
            self._note_unfinished_run()
            self._header_line = number
            self.run_is_closed = False
            self._stock_style = ""
            self.run_boundaries.append(number)
        elif self._header_line and _QGRAF_END.fullmatch(text):
            self._header_line = 0
            self.run_is_closed = True
        elif style := _STOCK_STYLE.search(text):
            self._stock_style = style[1]

    def _note_unfinished_run(self) -> None:
        """Refuse a run of QGRAF without its closing line, or note it if its style may have none."""
        if self._header_line and self._stock_style:
            raise self._source.error(
                self._header_line,
                f"this QGRAF run lacks the closing line `end` that {self._stock_style} writes, so "
                "it is cut off; if that was meant, add `end` as a comment after the last diagram",
            )
        if self._header_line:
            self._source.note(
                self._header_line,
                "this QGRAF run has no closing line `end`; if its style writes one, "
                "the file is cut off and diagrams are missing",
            )

    def _with_comments_and_strings(self, text: str, number: int) -> list[str]:
        """Return the tokens of a line in which a comment or a string may start or go on."""
        tokens: list[str] = []
        position = 0
        while position < len(text):
            if self._open:
                position = self._inside(text, position, number, tokens)
                continue
            found = _OPENS.search(text, position)
            code = text[position : found.start() if found else None]
            tokens += _TOKENS.findall(plain_text(code).translate(STRAIGHT_QUOTES))
            if not found:
                break
            position = found.end()
            if found[0] in _CLOSES:
                self._open = found[0]
                self._depth = 1
                self._string = ""
                self._opened_in = number
            elif self._wolfram and found[0][-1] in "#*":
                tokens += _TOKENS.findall(found[0])
            else:  # A comment to the end of the line.
                return tokens + [";"] * (found[0][0] == ";")
        return tokens

    def _inside(self, text: str, start: int, number: int, tokens: list[str]) -> int:
        """Go on in a comment or a string, and return where it ends in this line."""
        for found in _CLOSES[self._open].finditer(text, start):
            self._depth += 1 if found[1] == "(*" else -1 if found[1] else 0
            if not self._depth:
                if self._open.endswith("*"):
                    self._comment(text[start : found.start()], number)
                else:
                    tokens.append('"' + self._string + text[start : found.start()])
                self._open = ""
                return found.end()
        if self._open.endswith("*"):
            self._comment(text[start:], number)
        else:
            self._string += text[start:]
        return len(text)

    def _finish(self) -> None:
        """Refuse an input that ends inside a comment, a string, a fold or a run."""
        if self._open:
            what = "comment" if self._open.endswith("*") else "string"
            raise self._source.error(self._opened_in, CutOff(f"a {what} is not closed"))
        if self._folds:
            raise self._unclosed_fold()
        self._note_unfinished_run()
