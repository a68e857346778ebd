"""An input as text, whatever its compression, encoding and line endings."""

import gzip
import io
import json
import os
import re
import string
import sys
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from typing import IO, Any

from magnus_cli.errors import InputError, LayoutError
from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.wanted import GRAPH, Wanted

Notify = Callable[[str], None]

_BLOCK = 1 << 18
# What stands in the text for bytes that are not of its encoding.
UNDECODABLE = "\ufffd"
_PLAIN = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("−‐‑–", "-")
    | dict.fromkeys("→⟶\uf522\uf3d5", "->")
    | dict.fromkeys("←⟵", "<-")
    | dict.fromkeys("↔⟷\uf120\uf3d4", "<->")
    # Digits and letters at full width, as a keyboard for Chinese or Japanese types them.
    | {chr(ord(char) + 0xFEE0): char for char in string.digits + string.ascii_letters}
    | {"—": "--", "×": "*", "⁄": "/", "\uf113": "<|", "\uf114": "|>"}
)
_NAMED_CHARACTERS = {
    r"\[Rule]": "->",
    r"\[DirectedEdge]": "->",
    r"\[RightArrow]": "->",
    r"\[LeftArrow]": "<-",
    r"\[TwoWayRule]": "<->",
    r"\[UndirectedEdge]": "<->",
    r"\[LeftAssociation]": "<|",
    r"\[RightAssociation]": "|>",
    r"\[IndentingNewLine]": " ",
    r"\[Times]": "*",
}
STRAIGHT_QUOTES = str.maketrans("“”„‘’", '"""\'\'')
_ARGUMENT = "the argument"
_LOOKS_LIKE_A_GRAPH = re.compile(
    r"[{\[|\n→]|->|<-|:\s|[)\d]\s*;|\)\s*\*|\)\)|^[e0-9A-F-]+-(:|$)|^&|^>>"
)


def ignore(message: str) -> None:
    """Take a note, and show it to nobody."""


class _Counted(io.RawIOBase):
    """A stream that counts the bytes which are read from it, and has them checked at each read."""

    def __init__(self, stream: IO[bytes] | gzip.GzipFile, check: Callable[[], None]) -> None:
        self._stream = stream
        self._check = check
        self.count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        block = self._stream.read(len(buffer))
        buffer[: len(block)] = block
        self.count += len(block)
        self._check()
        return len(block)


class NotUnderstood(LayoutError):
    """The text is in no format that we know, or a damaged one."""

    line: int | None = None


class CutOff(NotUnderstood):
    """The text ends in the middle of something, or else its format is unknown."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause if cause.endswith("cut off?") else f"{cause}; is the file cut off?")


class Source:
    """Text that can be read once. `head` is its beginning, from which the format is told."""

    def __init__(
        self, name: str, stream: IO[bytes], notify: Notify, wanted: Wanted = GRAPH
    ) -> None:
        self.name = name
        self._notify = notify
        self._noted = set[str]()
        self.is_argument = name == _ARGUMENT
        self.wanted = wanted
        # A reader has found a list of diagrams, or a sum, which a generator may leave empty.
        self.may_be_empty = False
        self.has_undecodable_bytes = False
        chunks = self._in_lines(self._decoded(stream))
        self.head = next(chunks, "")
        self.chunks: Iterator[str] = chain([self.head], chunks)
        # After this line, so many lines were read already and are missing from `chunks`.
        self.taken_out = (0, 0)
        self.is_used_up = False

    def line_in_file(self, line: int) -> int:
        """Return the number that a line of `chunks` has in the file, from which rows may have been
        taken out.
        """
        after, count = self.taken_out
        return line + count if line > after else line

    def place(self, line: int | None = None) -> str:
        """Return the name of the input with a line, as a message gives them."""
        return self.name if line is None else f"{self.name}, line {self.line_in_file(line)}"

    def error(self, line: int | None, cause: object) -> InputError:
        """Return an error that names this input, the line and the cause."""
        message = f"{self.place(line)}: {cause}"
        if not isinstance(cause, NotUnderstood):
            return LayoutError(message) if isinstance(cause, LayoutError) else InputError(message)
        placed = type(cause)(message)
        placed.line = line
        return placed

    def note(self, line: int | None, message: str) -> None:
        """Tell the user something about the input, where it first applies."""
        if message not in self._noted:
            self._noted.add(message)
            self._notify(f"{self.place(line)}: {message}")

    def lines(self) -> Iterator[str]:
        """Yield the lines of the text. One that is past the limit is refused."""
        passed = 0
        for chunk in self.chunks:
            if len(chunk) >= limits.MAX_LINE and not chunk.endswith("\n"):
                raise self.error(passed + 1, f"the line is longer than {limits.MAX_LINE >> 20} MiB")
            passed += chunk.count("\n")
            yield from io.StringIO(chunk)

    def _unpacked(self, stream: IO[bytes]) -> "io.BufferedReader[_Counted]":
        """Return the bytes of a stream, which is unpacked if it is compressed."""

        def check_ratio() -> None:
            if unpacked.count > max(limits.FREELY_UNPACKED, packed.count * limits.MAX_COMPRESSION):
                most = limits.MAX_COMPRESSION
                raise self.error(None, f"it unpacks to over {most} times its size, the limit")

        packed = _Counted(stream, check=lambda: None)
        data = io.BufferedReader(packed)
        if not data.peek().startswith(b"\x1f\x8b"):
            return data
        unpacked = _Counted(gzip.GzipFile(fileobj=data), check_ratio)
        # Unpacking runs ahead of parsing, so that a file past the ratio is refused at once.
        return io.BufferedReader(unpacked, limits.FREELY_UNPACKED + _BLOCK)

    def _decoded(self, stream: IO[bytes]) -> Iterator[str]:
        """Yield the text of a stream in blocks. What is no text at all is refused."""
        try:
            data = self._unpacked(stream)
            start = data.peek()[:4]
            if start in (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"):
                raise self.error(None, "this is a workbook or a zip archive; save the table as CSV")
            text = io.TextIOWrapper(data, json.detect_encoding(start), errors="replace")
            while block := text.read(_BLOCK):
                if "\0" in block:
                    raise self.error(None, "this is not a text file: it holds NUL bytes")
                self.has_undecodable_bytes |= UNDECODABLE in block
                yield block
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise self.error(None, f"the compressed data is damaged or cut off ({error})") from None

    def _in_lines(self, texts: Iterator[str]) -> Iterator[str]:
        """Yield the text in chunks that end with a line, unless the line is very long."""
        pending = next(texts, "").removeprefix("\ufeff")
        for text in chain([""], texts):
            pending += text
            end = pending.rfind("\n") + 1 if len(pending) >= _BLOCK // 4 else 0
            if not end and len(pending) >= 2 * limits.MAX_LINE:
                end = pending.rfind(",", limits.MAX_LINE) + 1 or len(pending)
            if end:
                yield pending[:end]
                pending = pending[end:]
        yield pending.removesuffix("\x1a")


def plain_text(text: str) -> str:
    """Return a text with arrows, dashes and spaces in their ASCII forms.

    It is for syntax, never for a string.
    """
    if "\\" in text:
        text = re.sub(r"\\\[(\w+)\]|\\:([0-9a-fA-F]{4})", _named_character, text)
    return text if text.isascii() else text.translate(_PLAIN)


def _named_character(match: re.Match[str]) -> str:
    """Return the character for an escape of Wolfram Language. An unknown one stays as it is."""
    if match[2]:
        return match[0] if match[2][0] in "dD" else chr(int(match[2], 16))
    case = "CAPITAL" if match[1].startswith("Capital") else "SMALL"
    letter = match[1].removeprefix("Capital").replace("Lambda", "Lamda")
    try:
        return _NAMED_CHARACTERS.get(match[0]) or unicodedata.lookup(
            f"GREEK {case} LETTER {letter}"
        )
    except KeyError:
        return match[0]


def shown(text: str) -> str:
    """Return a piece of the input in quotes, and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


@contextmanager
def open_source(given: str, notify: Notify = ignore, wanted: Wanted = GRAPH) -> Iterator[Source]:
    """Open a file, `-` for standard input, or a graph that is given as the text itself."""
    with ExitStack() as stack:
        if given == "-":
            name = "standard input"
            stream = sys.stdin.buffer if sys.stdin else io.BytesIO()
        elif os.path.isdir(given):
            raise InputError(f"{given}: this is a folder, not a file")
        elif os.path.exists(given):
            name = given
            stream = stack.enter_context(open(given, "rb"))
        elif _LOOKS_LIKE_A_GRAPH.search(plain_text(given)):
            name = _ARGUMENT
            stream = io.BytesIO(given.encode(errors="surrogateescape"))
        else:
            advice = f"To type the {wanted.noun} itself, {wanted.advice}"
            raise InputError(no_such_file(given, advice))
        with explaining_undecodable_bytes():
            yield Source(name, stream, notify, wanted)


@contextmanager
def explaining_undecodable_bytes() -> Iterator[None]:
    """Add the way out to an error that quotes bytes which are not UTF-8."""
    advice = f"{UNDECODABLE} stands for bytes that are not UTF-8, so save the file as UTF-8"
    try:
        yield
    except InputError as error:
        if UNDECODABLE not in str(error) or advice in str(error):
            raise
        raise InputError(f"{error}; {advice}") from None


def text_source(name: str, text: str, wanted: Wanted, notify: Notify = ignore) -> Source:
    """Return a text that is in memory as an input of this name."""
    return Source(name, io.BytesIO(text.encode(errors="replace")), notify, wanted)


def no_such_file(given: str, advice: str) -> str:
    """Return the message for a missing file. In a clone, the examples are in configs/."""
    example = os.path.join("configs", os.path.basename(given))
    hint = f"; did you mean {example}?" if os.path.isfile(example) else "."
    return f"{given}: no such file{hint} {advice}"
