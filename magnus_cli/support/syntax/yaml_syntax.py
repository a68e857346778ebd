"""YAML and JSON as a stream of plain parts. Every scalar stays the text that was written,
so `no`, `010` and `1e3` are names, and nothing becomes a float."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import yaml

from magnus_cli.support.syntax import limits
from magnus_cli.support.syntax.source import STRAIGHT_QUOTES, NotUnderstood, Source, plain_text

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_SCALAR = yaml.ScalarEvent
_ENDS = (yaml.SequenceEndEvent, yaml.MappingEndEvent)
_STRING = r'"[^"\\]*(?:\\.[^"\\]*)*'
# What is the user's own text: a quoted string, a comment, and a name without quotes.
_TEXT = re.compile(
    rf"""(?<![^\s\[{{,:])(?:(?P<json>{_STRING}")|(?P<open>{_STRING}\Z)|'[^']*(?:''[^']*)*')
    | (?<!\S)\#.*
    | ^[ -]*(?i:name):[ ]+[^\s"'“„‘].* | (?<=[{{,])[ ]*(?i:name):[ ]+[^\s"'“„‘][^,}}\n]*""",
    re.VERBOSE | re.MULTILINE,
)
# What comes along when edges are pasted from a notebook, and the space forgotten after a key.
_PASTED = re.compile(r"\(\*[^\n]{0,500}?\*\)|(?<=[\]}]) *;(?= *(?:$|#))", re.MULTILINE)
_TIGHT_KEY = re.compile(r"(?<=\w):(?=[\[{])")
_BEFORE_A_NUMERATOR = re.compile(r'\bnumerator"?: *\Z')
_OPEN_NUMERATOR = re.compile(r'"[-+*/^(). A-Za-z0-9]*')
_MAY_NEED_MENDING = ("\t", ";", "\\", "\x7f", "(*")
_MISPLACED_COLON = re.compile(r":(?:(?<=\w:)[\[{]|(?<=\s:))")


def _mended(text: str) -> tuple[str, str]:
    """Return a text as the YAML parser takes it, and the beginning of any string that is still
    open.
    """
    is_plain = text.isascii() and not any(mark in text for mark in _MAY_NEED_MENDING)
    if is_plain and not _MISPLACED_COLON.search(text):
        if text.endswith("\n"):
            return text, ""
        # One long line, as of JSON. Without other marks, quotes come in pairs.
        if "'" not in text and "#" not in text and text.count('"') % 2 == 0:
            return text, ""
    parts = []
    position = 0
    for found in _TEXT.finditer(text):
        parts.append(_mended_syntax(text[position : found.start()]))
        if found["open"]:
            return "".join(parts), found[0]
        parts.append(_json_string(found[0]) if found["json"] else found[0])
        position = found.end()
    return "".join(parts) + _mended_syntax(text[position:]), ""


def _mended_syntax(text: str) -> str:
    """Return a stretch outside all strings with plain marks, and with the spaces that
    YAML needs.
    """
    text = plain_text(text).replace("\t", "  ").translate(STRAIGHT_QUOTES)
    # JSON may have a line break before a colon.
    text = re.sub(r"\A( *\n\s*):", r":\1", text)
    return _TIGHT_KEY.sub(": ", _PASTED.sub("", text))


def _json_string(quoted: str) -> str:
    """Return a string of JSON in escapes that YAML knows, since YAML lacks some of JSON's."""
    if quoted.isascii() and quoted.isprintable() and "\\" not in quoted:
        return quoted
    try:
        return '"' + "".join(f"\\U{ord(char):08x}" for char in json.loads(quoted)) + '"'
    except ValueError:
        return quoted


class _Null(str):
    """The word `null` without quotes. It is a name like any other, but stands for no remark."""


NULL = _Null("null")


def _scalar(event: Any) -> str:
    """Return the text of a scalar."""
    return NULL if event.value == "null" and not event.style else str(event.value)


class Pair(NamedTuple):
    """One entry of a mapping, with the line of its key."""

    key: str
    value: Any
    line: int


class Pairs(tuple[tuple[str, Any, int], ...]):
    """A mapping as it was written, with any repeated keys: each key, its value and its line."""


class _Anchored(NamedTuple):
    """A value that an alias may repeat, with its length and depth once its own aliases expand."""

    value: Any
    length: int
    depth: int


class YamlStream:
    """A cursor over the events of the YAML parser, so that a long list need not be held whole."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._anchors: dict[str, _Anchored] = {}
        self._aliases = self._unclaimed = 0
        # The characters that all aliases so far stand for, and the deepest level reached.
        self._expanded = self._deepest = 0
        # So many characters of the open string have been given to the parser already.
        self._passed_on = 0
        self._text = ""
        self._open = ""
        self._position = 0
        self._is_in_numerator = False
        self.event: Any = None
        self._next: Callable[[], Any] = _LOADER(self).get_event  # type: ignore[arg-type]
        self.advance()

    def read(self, size: int) -> str:
        """Give the YAML parser more text."""
        while self._position >= len(self._text):
            chunk = next(self.source.chunks, None)
            if chunk is None:
                self._text = self._open[self._passed_on :]
                self._open = ""
                self._position = 0
                break
            text, self._open = _mended(self._open + chunk)
            self._text = text[self._passed_on :]
            self._position = 0
            if text:
                self._is_in_numerator = bool(_BEFORE_A_NUMERATOR.search(text[-20:]))
                self._passed_on = 0
            if self._is_in_numerator and _OPEN_NUMERATOR.fullmatch(self._open):
                # A numerator needs no mending, and may be longer than the limit for an entry.
                self._text += self._open[self._passed_on :]
                self._unclaimed -= len(self._open)
                self._open = '"'
                self._passed_on = 1
            self._check_length(len(self._open))
        self._position += size
        self._unclaimed += size
        self._check_length(self._unclaimed)
        return self._text[self._position - size : self._position]

    def _check_length(self, length: int) -> None:
        """Refuse an entry that is longer than the limit."""
        if length > limits.MAX_RECORD:
            line = self.line if self.event else 1
            raise self.source.error(line, f"one entry is longer than {limits.MAX_RECORD >> 20} MiB")

    @property
    def line(self) -> int:
        """The line of the present event."""
        return int(self.event.start_mark.line) + 1

    def advance(self) -> None:
        """Go on to the next event."""
        self.event = self._next()

    def at(self, kind: type) -> bool:
        """Return whether the present event is of this kind."""
        return type(self.event) is kind

    def documents(self) -> Iterator[None]:
        """Stop at the content of each document that has any."""
        while not self.at(yaml.StreamEndEvent):
            starts = self.at(yaml.DocumentStartEvent)
            self.advance()
            if starts and not (self.at(yaml.ScalarEvent) and not self.event.value):
                yield

    def items(self) -> Iterator[None]:
        """Stop at each item of the sequence, or at each key of the mapping, that starts here."""
        self.advance()
        while not isinstance(self.event, yaml.CollectionEndEvent):
            self._unclaimed = 0
            yield
        self.advance()

    def key(self) -> str:
        """Take the key that starts here, which must be a text."""
        line = self.line
        key = self.node()
        if not isinstance(key, str):
            raise self.source.error(line, "a key must be a word; is a bracket or a colon astray?")
        return key

    def node(self, depth: int = 0) -> Any:
        """Take the whole value that starts here: a text, a list, or `Pairs`."""
        event = self.event
        self.event = self._next()
        kind = type(event)
        value: Any = None
        expanded_before = self._expanded
        deepest_before = self._deepest
        self._deepest = depth
        if kind is yaml.ScalarEvent:
            value = _scalar(event)
        elif kind is yaml.AliasEvent:
            value = self._alias(event, depth)
        elif depth > limits.MAX_NESTING:
            raise self.source.error(self.line, f"nested deeper than {limits.MAX_NESTING} levels")
        else:
            parts = []
            lines = []
            is_mapping = kind is yaml.MappingStartEvent
            part = self.event
            following = self._next
            while (part_kind := type(part)) not in _ENDS:
                if is_mapping:
                    lines.append(part.start_mark.line + 1)
                if part_kind is _SCALAR and not part.anchor and part.value != NULL:  # Nearly all.
                    parts.append(part.value)
                    part = following()
                else:
                    self.event = part
                    parts.append(self.node(depth + 1))
                    part = self.event
            self.event = following()
            value = parts
            if is_mapping:
                keys = parts[::2]
                value = Pairs(zip(keys, parts[1::2], lines[::2], strict=True))
                if not {str, _Null}.issuperset(map(type, keys)):
                    raise self.source.error(lines[0], "a key must be a word; is a bracket astray?")
                if "<<" in keys:
                    value = self.merged(value)
        if event.anchor and kind is not yaml.AliasEvent:
            written = self.event.start_mark.index - event.start_mark.index
            length = written + self._expanded - expanded_before
            self._anchors[event.anchor] = _Anchored(value, length, self._deepest - depth)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def merged(self, pairs: Pairs) -> Pairs:
        """Return a mapping with those keys that its merge key `<<` brings in, and that are not yet
        there.
        """
        result = [pair for pair in pairs if pair[0] != "<<"]
        for _, value, line in (pair for pair in pairs if pair[0] == "<<"):
            for other in value if type(value) is list else [value]:
                if type(other) is not Pairs:
                    raise self.source.error(line, "the merge key << takes mappings")
                present = {key for key, _, _ in result}
                result += [pair for pair in other if pair[0] not in present]
        return Pairs(result)

    def _alias(self, event: Any, depth: int) -> Any:
        """Return the value that an alias repeats, within the limits on aliases."""
        self._aliases += 1
        line = event.start_mark.line + 1
        if self._aliases > limits.MAX_ALIASES:
            raise self.source.error(line, f"more than {limits.MAX_ALIASES:,} aliases, the limit")
        if event.anchor not in self._anchors:
            raise self.source.error(line, f"the alias *{event.anchor} has no anchor before it")
        anchored = self._anchors[event.anchor]
        self._expanded += anchored.length
        self._deepest = depth + anchored.depth
        if self._expanded > limits.MAX_RECORD or self._deepest > limits.MAX_NESTING:
            most = f"{limits.MAX_RECORD >> 20} MiB and {limits.MAX_NESTING} levels"
            raise self.source.error(line, f"the aliases stand for more than {most}, the limit")
        return anchored.value


@contextmanager
def yaml_stream(source: Source, kind: type[YamlStream] = YamlStream) -> Iterator[YamlStream]:
    """Provide a stream over an input, and turn the YAML parser's errors into ours."""
    try:
        yield kind(source)
    except yaml.MarkedYAMLError as error:
        cause = f"this is not valid YAML or JSON: {error.problem}"
        if error.context and error.context_mark:
            start = source.line_in_file(error.context_mark.line + 1)
            cause += f", {error.context} that starts in line {start}"
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise source.error(line, NotUnderstood(cause)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        cause = getattr(error, "reason", "a character is not allowed")
        raise source.error(
            None, NotUnderstood(f"this is not valid YAML or JSON: {cause}")
        ) from None
