"""A config: which tables a folder holds, with one file for each V and L."""

import os
import re
from dataclasses import replace
from importlib.resources import as_file, files

from magnus_cli.errors import InputError, blamed_on
from magnus_cli.support.reports.endings import ENDINGS
from magnus_cli.support.syntax.numbers import read_integer
from magnus_cli.support.syntax.records import read_basis
from magnus_cli.support.syntax.settings import known_keys, read_settings
from magnus_cli.support.syntax.source import Source, open_source
from magnus_cli.support.syntax.yaml_syntax import Pair
from magnus_cli.tables.building.table import Table
from magnus_cli.weights.enumeration.limits import checked_sections
from magnus_cli.weights.enumeration.request import Request, Selection
from magnus_cli.weights.graphs.graph import Basis, Section

SETS = ("ancillary", "extended")
_KEYS = ("basis", "vertices", "loops", "cuts", "descendants", "nonzero", "max_valence", "folder")
_TRUTH = dict.fromkeys(("true", "yes", "on"), True) | dict.fromkeys(("false", "no", "off"), False)
_MOST_ENTRIES = 200


def read_config(given: str, format_name: str, compress: bool) -> dict[str, Table]:
    """Return the tables of a config file, or of a set that comes with magnus, by their
    file names.
    """
    if given in SETS and not os.path.isfile(given):
        with as_file(files(__package__) / "sets" / f"{given}.yaml") as path:
            return read_config(str(path), format_name, compress)
    if given != "-" and not os.path.exists(given):
        raise InputError(
            f"{given}: no such file; the sets that come by name are {' and '.join(SETS)}"
        )
    tables: dict[str, Table] = {}
    with open_source(given) as source:
        for entry in _entries(source):
            line = next(iter(entry.values())).line
            with blamed_on(source.place(line)):
                for name, table in _tables(entry, format_name, compress).items():
                    table.check()
                    if tables.setdefault(name, table) != table:
                        raise InputError(f"{name} would hold two tables; give one a `folder`")
    return tables


def _entries(source: Source) -> list[dict[str, Pair]]:
    """Return the entries of a config's list `tables`, each by its keys."""
    top = read_settings(source, ("format", "tables"))
    _, entries, line = top.get("tables", Pair("", None, 1))
    if not isinstance(entries, list) or not 0 < len(entries) <= _MOST_ENTRIES:
        raise source.error(line, f"`tables` must be a list of 1 to {_MOST_ENTRIES} entries")
    return [known_keys(source, entry, line, _KEYS) for entry in entries]


def _tables(entry: dict[str, Pair], format_name: str, compress: bool) -> dict[str, Table]:
    """Return the tables that one entry of a config stands for, by their file names."""

    def text(key: str, default: str = "") -> str:
        value = entry[key].value if key in entry else default
        if not isinstance(value, str):
            raise InputError(f"{key} must be one value")
        return value

    def flag(key: str, default: str) -> bool:
        value = _TRUTH.get(text(key, default).lower())
        if value is None:
            raise InputError(f"{key} must be true or false")
        return value

    basis = read_basis(text("basis"))
    span = re.fullmatch(r"([0-9]{1,6})(?:\s*-\s*([0-9]{1,6}))?", text("vertices"))
    if not span:
        raise InputError("each entry needs vertices: one number such as 6, or a range such as 2-6")
    fewest = int(span[1])
    most = int(span[2] or span[1])
    if fewest > most:
        raise InputError(f"the range of vertices {span[0]} is empty")
    if not re.fullmatch(r"(\w[\w.-]*)?", folder := text("folder")):
        raise InputError("a folder is a plain name of letters, digits, _, . and -")

    selection = Selection(
        basis, flag("descendants", "no"), flag("cuts", "yes"), flag("nonzero", "no")
    )
    selection = replace(selection, max_valence=read_integer(text("max_valence"), "max_valence"))
    request = Request(selection, most, read_integer(text("loops"), "loops"))
    return {
        _file_name(basis, folder, section, format_name) + ".gz" * compress: Table(
            selection, (section,), format_name, compress
        )
        for section in checked_sections(request, fewest)
    }


def _file_name(basis: Basis, folder: str, section: Section, format_name: str) -> str:
    """Return the path of a table within its folder, such as color/V4_L3.csv."""
    stem = f"V{section.vertices}_L{section.loops}"
    if format_name == "omegadata":
        prefix = "CL" if basis == "color" else "BW"
        return f"{folder or prefix}/{prefix}_{stem}.m"
    return f"{folder or basis}/{stem}{ENDINGS[format_name][0]}"
