"""The user's own columns in a table that we write. They stand after ours, the name first."""

import re
from collections.abc import Iterable, Mapping, Sequence

from magnus_cli.errors import InputError
from magnus_cli.support.reports import latex
from magnus_cli.support.reports.report import (
    UserText,
    csv_cell,
    json_value,
    wolfram_characters,
    yaml_value,
)
from magnus_cli.support.syntax.records import REMARKS
from magnus_cli.support.syntax.source import UNDECODABLE, shown

# The end of a row in each format. The user's cells go before it.
_ROW_ENDS = {"csv": "\n", "yaml": "}\n", "json": "}", "wolfram": "|>", "latex": " \\\\\n"}
_INTEGER = re.compile("0|-?[1-9][0-9]{0,14}")


def in_order(titles: Iterable[str], without: str = "") -> tuple[str, ...]:
    """Return each title once, with the name first. `without` is a column that we write anew."""
    return tuple(sorted(dict.fromkeys(t for t in titles if t != without), key="name".__ne__))


def check_are_decoded(kept: Mapping[str, Sequence[str]]) -> None:
    """Refuse to pass on a user's text that had bytes which are not UTF-8, but for a remark."""
    for title, column in kept.items():
        if title.lower() not in REMARKS and UNDECODABLE in title + "".join(column):
            text = next(text for text in (title, *column) if UNDECODABLE in text)
            raise InputError(f"{shown(text)} is not in UTF-8; save the input as UTF-8")


def with_kept(
    format_name: str, rows: Iterable[str], titles: Sequence[str], kept: Mapping[str, Sequence[str]]
) -> list[str]:
    """Return the texts of some rows, each with its cells under these titles."""
    end = _ROW_ENDS[format_name]
    pieces = [[row.removesuffix(end) for row in rows]]
    for title in titles:
        column = kept.get(title) or [""] * len(pieces[0])
        cells = {text: _cell(format_name, title, text) for text in dict.fromkeys(column)}
        pieces.append([cells[text] for text in column])
    return ["".join(row) + end for row in zip(*pieces, strict=True)]


def _cell(format_name: str, title: str, text: str) -> str:
    """Return a cell with what stands before it. Where cells have keys, an empty one is left out."""
    if format_name == "csv":
        return "," + csv_cell(UserText(text))
    if format_name == "latex":
        return " & " + latex.text(text)
    if not text:
        return ""
    is_number = title != "name" and _INTEGER.fullmatch(text)
    if format_name == "wolfram":
        value = text if is_number else f'"{wolfram_characters(text)}"'
        return f', "{wolfram_characters(title)}" -> {value}'
    quoted = json_value if format_name == "json" else yaml_value
    key = title if format_name == "yaml" and title in ("name", *REMARKS) else quoted(title)
    return f", {key}: {text if is_number else quoted(text)}"
