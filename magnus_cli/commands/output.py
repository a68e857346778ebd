"""Where results and notes go, and in which format."""

import gzip
import io
import os
import re
import shutil
import sys
import tempfile
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import IO

from magnus_cli.errors import InputError
from magnus_cli.support.reports.endings import ENDINGS, ending_of, formats_for
from magnus_cli.support.reports.report import Report, printable, report_text, table_report
from magnus_cli.support.running.files import named_errors, replacing
from magnus_cli.tables.writing.table_formats import omegadata_name, table_format
from magnus_cli.weights.graphs.graph import Basis, Row, Section

# At a terminal, a longer table is summarised.
READABLE_ROWS = 500

# These endings promise no format.
_ANY_TEXT = ("", ".txt", ".dat", ".out")


def note(message: str) -> None:
    """Print a message on standard error, wrapped if that is a terminal."""
    with suppress(OSError):
        text = printable(message)
        if sys.stderr.isatty():  # An option stays on one line with its value.
            text = re.sub(r"(?<!\S)(--?[a-z-]+) ", "\\1\0", text)
            width = max(shutil.get_terminal_size((200, 24)).columns, 40)
            text = textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)
        sys.stderr.write(text.replace("\0", " ") + "\n")
        sys.stderr.flush()


def silence_output() -> None:
    """Close standard output after a failed write, or Python would try again on its way out, and
    complain.
    """
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def speaks_unicode() -> bool:
    """Return whether the terminal reads Unicode.

    Python writes UTF-8 even in the C locale, where it may not.
    """
    locale = os.environ.get("LC_ALL") or os.environ.get("LANG")
    return (sys.stdout.encoding or "").lower().startswith("utf") and locale not in ("C", "POSIX")


class Output:
    """Where a result goes, and in which format.

    `chosen` tells a format that the user asked for from the default.
    """

    def __init__(
        self,
        path: Path | None,
        name: str | None,
        formats: Sequence[str],
        inputs: Iterable[str] = (),
    ) -> None:
        self.path = path
        self.compress = bool(path and path.name.lower().endswith(".gz"))
        name = name or (self._by_ending(self.path.name, formats) if self.path else None)
        self.chosen = name is not None
        self.format = name or (
            "table" if not self.path and sys.stdout.isatty() else _format_for_a_pipe(formats)
        )
        if self.path and self.path.is_file() and any(_is_same(self.path, i) for i in inputs):
            raise InputError(f"{self.path} is the input; -o must name another file")

    @property
    def may_summarise(self) -> bool:
        """Whether the result goes to a terminal unasked, so that a long one may be summarised."""
        return self.format == "table" and not self.chosen

    def check_name(self, basis: Basis, section: Section) -> None:
        """Refuse an OmegaData name that promises another table, since the notebook goes by the
        name.
        """
        named = omegadata_name(self.path.name) if self.path else None
        if named and self.format == "omegadata" and named != (basis, section):
            promised, held = (f"{b} at V = {v}, L = {n}" for b, (v, n) in (named, (basis, section)))
            raise InputError(
                f"{self.path}: the name stands for {promised}, but the table is {held}"
            )

    @staticmethod
    def _by_ending(file_name: str, formats: Sequence[str]) -> str | None:
        """Return the format that the ending of a file name asks for, if it asks for any."""
        if "omegadata" in formats and omegadata_name(file_name):
            return "omegadata"
        meant = formats_for(file_name)
        ending = ending_of(file_name)
        # A number after the last dot, as in run_1.2, is no ending.
        if not meant and ending not in _ANY_TEXT and not ending[1:].isdecimal():
            known = dict.fromkeys(ENDINGS[name][0] for name in formats if name in ENDINGS)
            raise InputError(
                f"{file_name}: magnus writes no {ending} files; "
                f"end the name in {', '.join(known)}, or give --format"
            )
        if meant and not set(meant) & set(formats):
            raise InputError(
                f"{file_name}: this command writes {', '.join(formats)}, not {meant[0]}"
            )
        return next((name for name in meant if name in formats), None)

    @contextmanager
    def stream(self) -> Iterator[IO[bytes]]:
        """Open the output for bytes. A file gets its name only when it is complete."""
        if self.path is None:
            yield sys.stdout.buffer
        else:
            with replacing(self.path) as stream:
                yield stream

    def write(self, chunks: Iterable[str] | Iterable[bytes], hold_back: bool = False) -> None:
        """Write some texts or bytes.

        With `hold_back`, a fault late in the input leaves standard output empty.
        """
        with self.stream() as stream:
            if hold_back and self.path is None:
                with tempfile.SpooledTemporaryFile(1 << 25) as held:
                    with named_errors(Path(tempfile.gettempdir())):
                        _copy(chunks, held)
                    held.seek(0)
                    shutil.copyfileobj(held, stream)
            elif self.compress:
                with gzip.GzipFile("", "wb", 6, stream, mtime=0) as packed:
                    _copy(chunks, packed)
            else:
                _copy(chunks, stream)

    def report(self, report: Report, hold_back: bool = False) -> None:
        """Write a report in the format of the output."""
        if self.format != "table":
            self.write(report_text(report, self.format), hold_back)
            return
        from magnus_cli.support.reports.terminal import terminal_text

        self.for_people(lambda *style: terminal_text(report, *style), hold_back)

    def table(self, basis: Basis, rows: Iterable[Row]) -> None:
        """Write the rows of a table.

        They stem from an input that may yet turn out to be faulty, so they are held back.
        """
        if self.format == "table":
            self.report(table_report(basis, rows), hold_back=True)
            return
        section = None
        rows = iter(rows)
        if self.format == "omegadata":
            first = next(rows, None)
            if not first:
                raise InputError("an OmegaData file needs at least one graph, for its V and L")
            section = first.graph.section
            rows = chain([first], rows)
            self.check_name(basis, section)
        self.write(table_format(self.format, basis, section).table(rows), hold_back=True)

    def for_people(
        self, text: Callable[[int, bool, bool], Iterable[str]], hold_back: bool = False
    ) -> None:
        """Write a text for a reader.

        `text` is told the width, and whether it may use Unicode and styles.
        """
        unicode = self.path is not None or speaks_unicode()
        at_terminal = self.path is None and sys.stdout.isatty()
        styled = at_terminal and os.environ.get("TERM") != "dumb"
        width = shutil.get_terminal_size((200, 24)).columns if self.path is None else 200
        encoding = "utf-8" if unicode else "ascii"
        chunks = (t.encode(encoding, "backslashreplace") for t in text(width, unicode, styled))
        self.write(chunks, hold_back)

    def check_not_terminal(self) -> None:
        """Refuse a picture without a format, and a binary one that would go to a terminal."""
        is_binary = self.format in ("pdf", "png")
        if not self.chosen or (is_binary and not self.path and sys.stdout.isatty()):
            raise InputError("give -o with a name that ends in .svg, .pdf, .png or .tex")


def _format_for_a_pipe(formats: Sequence[str]) -> str:
    """Return the format that a pipe gets unasked."""
    return "yaml" if "yaml" in formats and "csv" not in formats else "csv"


def _is_same(path: Path, given: str) -> bool:
    """Return whether a path is the file that an input is read from."""
    try:
        return os.path.samestat(path.stat(), os.fstat(0) if given == "-" else os.stat(given))
    except (OSError, ValueError):
        return False


def _copy(chunks: Iterable[str] | Iterable[bytes], stream: IO[bytes] | io.BufferedIOBase) -> None:
    """Write some texts or bytes to a stream."""
    for chunk in chunks:
        stream.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
