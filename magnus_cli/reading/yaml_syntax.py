"""YAML and JSON as a stream of plain parts. Every scalar stays the text that was written,
so `no`, `010` and `1e3` are names, and nothing becomes a float."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import yaml

from magnus_cli.reading import limits
from magnus_cli.reading.source import STRAIGHT_QUOTES, Source

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# What comes along when edges are pasted from a notebook, and the space forgotten after a key.
_PASTED = re.compile(r"\(\*[^\n]{0,500}?\*\)|(?<=[\]}]) *;(?= *(?:$|#))", re.MULTILINE)
_TIGHT_KEY = re.compile(r"(?<=\w):(?=[\[{])")


class Pair(NamedTuple):
    key: str
    value: Any
    line: int


class Pairs(tuple[tuple[str, Any, int], ...]):
    """A mapping as it was written, with any repeated keys: each key, its value and its line."""


class YamlStream:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._anchors: dict[str, Any] = {}
        self._aliases = self._unclaimed = 0
        self._text, self._position = "", 0
        self.event: Any = None
        self._next = _LOADER(self).get_event  # type: ignore[arg-type]
        self.advance()

    def read(self, size: int) -> str:
        """What the YAML parser calls for more text."""
        if self._position >= len(self._text):
            text = next(self.source.chunks, "").replace("\t", "  ")
            text = text if text.isascii() else text.translate(STRAIGHT_QUOTES)
            text = _PASTED.sub("", text) if ";" in text or "(*" in text else text
            self._text = _TIGHT_KEY.sub(": ", text) if ":[" in text or ":{" in text else text
            self._position = 0
        self._position += size
        self._unclaimed += size
        if self._unclaimed > limits.MAX_RECORD:
            line = self.line if self.event else 1
            raise self.source.error(line, f"one entry is longer than {limits.MAX_RECORD >> 20} MiB")
        return self._text[self._position - size : self._position]

    @property
    def line(self) -> int:
        return int(self.event.start_mark.line) + 1

    def advance(self) -> None:
        self.event = self._next()

    def at(self, kind: type) -> bool:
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
        line, key = self.line, self.node()
        if not isinstance(key, str):
            raise self.source.error(line, "a key must be a word; is a bracket or a colon astray?")
        return key

    def node(self, depth: int = 0) -> Any:
        """The whole value that starts here: text, a list, or `Pairs`."""
        event, self.event = self.event, self._next()
        kind, value = type(event), None
        if kind is yaml.ScalarEvent:
            value = event.value
        elif kind is yaml.AliasEvent:
            return self._alias(event)
        elif depth > limits.MAX_NESTING:
            raise self.source.error(self.line, f"nested deeper than {limits.MAX_NESTING} levels")
        else:
            parts, lines = [], []
            while not isinstance(part := self.event, yaml.CollectionEndEvent):
                lines.append(part.start_mark.line + 1)
                if type(part) is yaml.ScalarEvent and not part.anchor:  # Nearly all are.
                    parts.append(part.value)
                    self.event = self._next()
                else:
                    parts.append(self.node(depth + 1))
            self.advance()
            value = parts
            if kind is yaml.MappingStartEvent:
                value = Pairs(zip(parts[::2], parts[1::2], lines[::2], strict=True))
                if not set(map(type, parts[::2])) <= {str}:
                    raise self.source.error(lines[0], "a key must be a word; is a bracket astray?")
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _alias(self, event: Any) -> Any:
        self._aliases += 1
        line = event.start_mark.line + 1
        if self._aliases > limits.MAX_ALIASES:
            raise self.source.error(line, f"more than {limits.MAX_ALIASES:,} aliases, the limit")
        if event.anchor not in self._anchors:
            raise self.source.error(line, f"the alias *{event.anchor} has no anchor before it")
        return self._anchors[event.anchor]


@contextmanager
def yaml_stream(source: Source) -> Iterator[YamlStream]:
    try:
        yield YamlStream(source)
    except yaml.MarkedYAMLError as error:
        cause = f"this is not valid YAML or JSON: {error.problem}"
        if error.context and error.context_mark:
            start = source.line_in_file(error.context_mark.line + 1)
            cause += f", {error.context} that starts in line {start}"
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise source.error(line, cause) from None
    except (yaml.YAMLError, UnicodeError) as error:
        cause = getattr(error, "reason", "a character is not allowed")
        raise source.error(None, f"this is not valid YAML or JSON: {cause}") from None
