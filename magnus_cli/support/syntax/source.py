"""An input as text, whatever its compression, encoding and line endings."""

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import IO, NamedTuple

from magnus_cli.errors import InputError
from magnus_cli.support.syntax import limits

Notify = Callable[[str], None]

_BLOCK = 1 << 18
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("−‐‑–", "-")
    | dict.fromkeys("→⟶\uf522\uf3d5", "->")
    | dict.fromkeys("←⟵", "<-")
    | dict.fromkeys("↔⟷\uf120\uf3d4", "<->")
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
_LOOKS_LIKE_A_GRAPH = re.compile(r"[{\[|\n→]|->|<-|:\s|[)\d]\s*;|\)\s*\*|\)\)|^[e0-9A-F-]+-(:|$)")


def _as_legacy_text(error: UnicodeError) -> tuple[str, int]:
    """Outside UTF-8, bytes can only be in names and comments, where any code page will do."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or chr(0x100 + byte[0]), error.start + 1


codecs.register_error("magnus-legacy", _as_legacy_text)


class _Counted(io.RawIOBase):
    """A stream whose first block can be looked at, and which counts what it hands out."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self.count = stream, 0
        self.start = stream.read(_BLOCK)
        self._unread = io.BytesIO(self.start)

    def read(self, size: int = -1) -> bytes:
        block = self._unread.read(size) or self._stream.read(size)
        self.count += len(block)
        return block


class NotUnderstood(InputError):
    """The text is in no format that we know, or a damaged one."""

    line: int | None = None


class CutOff(NotUnderstood):
    """The text ends in the middle of something, or else its format is unknown."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause if cause.endswith("cut off?") else f"{cause}; is the file cut off?")


class Wanted(NamedTuple):
    """What the caller looks for in an input, so that an error can give fitting advice."""

    noun: str
    advice: str

    def instead_of(self, found: str) -> str:
        return f"expected a {self.noun}, but found {found}; {self.advice}"


GRAPH = Wanted(
    "graph", "write for example {red: [1->2], blue: [2->3]} or {retarded: [1->2], cut: [1--2]}"
)
DIAGRAM = Wanted(
    "diagram",
    "write for example {propagators: [1--2, 1--2]}, or give the output of QGRAF, FeynArts or "
    "FORM, or Nickel indices",
)
OUR_STYLE = "run `magnus dress --qgraf-style > magnus.sty`, and QGRAF with style = 'magnus.sty'"
USE_OUR_STYLE = f"this QGRAF style is unknown; {OUR_STYLE}"


def is_qgraf_run(text: str) -> bool:
    return bool(re.search("(generated|written) by qgraf", text, re.IGNORECASE))


class Source:
    """Text that can be read once. `head` is its beginning, from which the format is told."""

    def __init__(
        self, name: str, stream: IO[bytes], notify: Notify, wanted: Wanted = GRAPH
    ) -> None:
        self.name, self._notify, self._noted = name, notify, set[str]()
        self.is_argument, self.wanted = name == _ARGUMENT, wanted
        # A reader has found a list of diagrams, or a sum, which a generator may leave empty.
        self.may_be_empty = False
        chunks = self._in_lines(self._decoded(self._blocks(stream)))
        self.head = next(chunks, "")
        self.chunks: Iterator[str] = chain([self.head], chunks)
        # After this line, so many lines were read already and are missing from `chunks`.
        self.taken_out, self.is_used_up = (0, 0), False

    def line_in_file(self, line: int) -> int:
        after, count = self.taken_out
        return line + count if line > after else line

    def place(self, line: int | None = None) -> str:
        return self.name if line is None else f"{self.name}, line {self.line_in_file(line)}"

    def error(self, line: int | None, cause: object) -> InputError:
        if not isinstance(cause, NotUnderstood):
            return InputError(f"{self.place(line)}: {cause}")
        placed = type(cause)(f"{self.place(line)}: {cause}")
        placed.line = line
        return placed

    def note(self, line: int | None, message: str) -> None:
        """Tell the user something about the input, where it first applies."""
        if message not in self._noted:
            self._noted.add(message)
            self._notify(f"{self.place(line)}: {message}")

    def lines(self) -> Iterator[str]:
        passed = 0
        for chunk in self.chunks:
            if len(chunk) >= limits.MAX_LINE and not chunk.endswith("\n"):
                raise self.error(passed + 1, f"the line is longer than {limits.MAX_LINE >> 20} MiB")
            passed += chunk.count("\n")
            yield from io.StringIO(chunk)

    def _blocks(self, stream: IO[bytes]) -> Iterator[bytes]:
        packed, size = _Counted(stream), 0
        unpacked = gzip.GzipFile(fileobj=packed) if packed.start[:2] == b"\x1f\x8b" else packed
        # Unpacking runs ahead of parsing, so that a file past the ratio is refused at once.
        ahead, lead = (
            deque[bytes](),
            0 if unpacked is packed else limits.FREELY_UNPACKED // _BLOCK + 8,
        )
        try:
            while block := unpacked.read(_BLOCK):
                size += len(block)
                if size > max(limits.FREELY_UNPACKED, packed.count * limits.MAX_COMPRESSION):
                    most = limits.MAX_COMPRESSION
                    raise self.error(None, f"it unpacks to over {most} times its size, the limit")
                ahead.append(block)
                if len(ahead) > lead:
                    yield ahead.popleft()
            yield from ahead
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise self.error(None, f"the compressed data is damaged or cut off ({error})") from None

    def _decoded(self, blocks: Iterator[bytes]) -> Iterator[str]:
        first = next(blocks, b"")
        if first.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise self.error(None, "this is a workbook or a zip archive; save the table as CSV")
        encoding = _encoding(first)
        errors = "magnus-legacy" if encoding == "utf-8" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
        try:
            for block in chain([first], blocks, [b""]):
                text = decoder.decode(block, final=not block)
                if "\0" in text:
                    raise self.error(None, "this is not a text file: it holds NUL bytes")
                yield text
        except UnicodeError:
            raise self.error(None, f"this is not text, or damaged {encoding.upper()}") from None

    def _in_lines(self, texts: Iterator[str]) -> Iterator[str]:
        """Chunks that end with a line unless the line is very long."""
        pending = next(texts).removeprefix("\ufeff")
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
    """Arrows, dashes and spaces in their ASCII forms. It is for syntax, never for a string."""
    if "\\" in text:
        text = re.sub(r"\\\[(\w+)\]|\\:([0-9a-fA-F]{4})", _named_character, text)
    return text if text.isascii() else text.translate(_PLAIN)


def _named_character(match: re.Match[str]) -> str:
    """Wolfram's \\[Rule], \\[Alpha] and \\:03b1. An unknown one stays as it is."""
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


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start[:4].count(0) == 2:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8"


def shown(text: str) -> str:
    """A piece of the input, fit for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


@contextmanager
def open_source(
    given: str, notify: Notify = lambda message: None, wanted: Wanted = GRAPH
) -> Iterator[Source]:
    """Open a file, `-` for standard input, or a graph that is given as the text itself."""
    if given == "-":
        yield Source(
            "standard input", sys.stdin.buffer if sys.stdin else io.BytesIO(), notify, wanted
        )
    elif os.path.isdir(given):
        raise InputError(f"{given}: this is a folder, not a file")
    elif os.path.exists(given):
        with open(given, "rb") as stream:
            yield Source(given, stream, notify, wanted)
    elif _LOOKS_LIKE_A_GRAPH.search(plain_text(given)):
        yield Source(_ARGUMENT, io.BytesIO(given.encode(errors="surrogateescape")), notify, wanted)
    else:
        raise InputError(no_such_file(given, f"To type the {wanted.noun} itself, {wanted.advice}"))


def no_such_file(given: str, advice: str) -> str:
    """Return the message for a missing file. In a clone, the examples are in configs/."""
    example = os.path.join("configs", os.path.basename(given))
    hint = f"; did you mean {example}?" if os.path.isfile(example) else "."
    return f"{given}: no such file{hint} {advice}"
