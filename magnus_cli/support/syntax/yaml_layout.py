"""What the YAML parser forgets, and a potential needs: folded lines, and the dashes of lists."""

import re
from itertools import accumulate
from typing import Any

import yaml

from magnus_cli.support.syntax.source import Source
from magnus_cli.support.syntax.yaml_syntax import YamlStream

# White space that stands where YAML has folded a line break into a space.
FOLD = "\v"


class Dashed(str):
    """An item of a list that is written with a dash before each."""


class LaidOutStream(YamlStream):
    """A stream of YAML whose texts keep their folds, and know whether a dash stood before them."""

    def __init__(self, source: Source) -> None:
        self._read = ""
        self._is_dashed = [False]
        super().__init__(source)
        parsed = self._next
        self._next = lambda: self._laid_out(parsed())

    def read(self, size: int) -> str:
        self._read += (text := super().read(size))
        return text

    def _laid_out(self, event: Any) -> Any:
        """Return an event of the parser, with the layout marked in its text."""
        if isinstance(event, yaml.CollectionStartEvent):
            self._is_dashed.append(type(event) is yaml.SequenceStartEvent and not event.flow_style)
        elif isinstance(event, yaml.CollectionEndEvent):
            self._is_dashed.pop()
        elif isinstance(event, yaml.ScalarEvent):
            event.value = self._with_folds(event)
            event.value = Dashed(event.value) if self._is_dashed[-1] else event.value
        return event

    def _with_folds(self, event: Any) -> str:
        """Return a text with a mark at each fold.

        The lines of the source say after how many words each stands.
        """
        start = event.start_mark
        end = event.end_mark
        if event.style == "|" or start.line == end.line:
            return str(event.value)
        first, *others = self._read.split("\n")[start.line : end.line]
        first = (
            ""
            if event.style == ">"
            else re.sub(r"""^([&!]\S*\s*)*["']?""", "", first[start.column :])
        )
        pieces = re.split(r"(\s+)", event.value.strip())
        for words in accumulate(len(line.split()) for line in (first, *others)):
            if 0 < 2 * words < len(pieces):
                pieces[2 * words - 1] += FOLD
        return "".join(pieces)
