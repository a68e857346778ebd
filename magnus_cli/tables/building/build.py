"""Writing tables: to a stream, to one file, or to a folder with a manifest."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from magnus_cli.errors import InputError, counted
from magnus_cli.support.running.files import MANIFEST, check_not_protected, locked
from magnus_cli.support.running.journal import Draft, has_draft, resumed
from magnus_cli.support.running.pool import Observer, Pool
from magnus_cli.tables.building.manifest import Manifest, recipes
from magnus_cli.tables.building.table import Table
from magnus_cli.tables.building.units import TableUnit, UnitText, table_units, unit_text
from magnus_cli.tables.writing.table_formats import Groups
from magnus_cli.weights.enumeration.classes import ROWS_AT_ONCE


class Position(NamedTuple):
    """How far a table has come, and the groups in which its last row stands."""

    units: int = 0
    rows: int = 0
    listed: int = 0
    groups: Groups | None = None


class Built(NamedTuple):
    """The rows of one table of a folder, and whether it was there already."""

    rows: int
    reused: bool


def unit_texts(units: Iterable[TableUnit], pool: Pool) -> Iterator[UnitText]:
    """Yield the text of each unit, as the workers make them."""
    return pool.map(unit_text, ((unit, unit.weight) for unit in units), ROWS_AT_ONCE)


def stream_table(
    table: Table,
    texts: Iterable[UnitText],
    write: Callable[[bytes], object],
    observer: Observer,
    position: Position | None = None,
    checkpoint: Callable[[Position], None] = lambda position: None,
) -> int:
    """Write a table's units, or those that are left after `position`. Returns its rows."""
    style = table.style()
    units, rows, listed, groups = position or Position()
    observer.advance(listed)
    for part in texts:
        if part.rows:
            write(table.packed(style.joint(groups, part.first).encode()))
            for piece in part.pieces:
                write(piece)
            groups = part.last
        units = units + 1
        rows = rows + part.rows
        listed = listed + part.listed
        checkpoint(Position(units, rows, listed, groups))
        observer.advance(part.listed)
    write(table.packed(style.joint(groups, None).encode()))
    return rows


def write_table(
    table: Table,
    path: Path,
    pool: Pool,
    observer: Observer,
    begun: Iterable[UnitText] | None = None,
    when_complete: Callable[[Draft, int], None] = lambda draft, rows: None,
) -> int:
    """Write one file, going on from where a broken run stopped, and return its number of rows.

    `begun` are all its units, if the work on them has been started already. `when_complete` is
    called just before the draft gets its name.
    """
    waiting = f"waiting for another run that is writing {path}"
    with locked(path, lambda: observer.note(waiting)), resumed(path, recipes(table)) as draft:
        position = Position(*draft.position)
        if position.rows:
            observer.note(f"resuming {path} after {position.rows:,} rows")
        left = unit_texts(islice(table_units(table), position.units, None), pool)
        texts = left if begun is None else islice(begun, position.units, None)
        try:
            rows = stream_table(table, texts, draft.write, observer, position, draft.checkpoint)
        except BaseException:
            if Position(*draft.position).rows:
                observer.note(f"{path} is unfinished; the same command goes on from here")
            raise
        when_complete(draft, rows)
    return rows


def write_folder(
    tables: Mapping[str, Table],
    folder: Path,
    pool: Pool,
    observer: Observer,
    force: bool = False,
    overwrite: bool = False,
) -> Iterator[Built]:
    """Write each table under its name, unless it is there already, as the manifest records it.

    With `force`, those are computed again. Only with `overwrite` are a user's own files replaced.
    """
    folder.mkdir(parents=True, exist_ok=True)
    waiting = f"waiting for another run that is writing into {folder}"
    with locked(folder / MANIFEST, lambda: observer.note(waiting)):
        manifest = Manifest(folder)
        finished = _finished_tables(tables, folder, manifest, observer, overwrite)
        kept = {} if force else finished
        for name in tables.keys() - kept:
            check_not_protected(folder / name)
        # Workers go on to the next table while this one is finished, unless it is to be resumed.
        fresh = [name for name in tables if name not in kept and not has_draft(folder / name)]
        units = cache(lambda name: list(table_units(tables[name])))
        ahead = unit_texts((unit for name in fresh for unit in units(name)), pool)

        def record(name: str, draft: Draft, rows: int) -> None:
            if manifest.record(name, tables[name], draft.flushed(), rows, draft.sha256):
                observer.note(f"warning: {folder / name} differs from the checksum in {MANIFEST}")

        for name, table in tables.items():
            if name in kept:
                observer.advance(kept[name])
                yield Built(kept[name], reused=True)
                continue
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            begun = islice(ahead, len(units(name))) if name in fresh else None
            rows = write_table(table, path, pool, observer, begun, partial(record, name))
            yield Built(rows, reused=False)


def _finished_tables(
    tables: Mapping[str, Table],
    folder: Path,
    manifest: Manifest,
    observer: Observer,
    overwrite: bool,
) -> dict[str, int]:
    """Return the rows of each table that is there already. A user's file in the way is refused."""
    present = [name for name in tables if (folder / name).exists()]
    foreign = {name: reason for name in present if (reason := manifest.why_not_ours(name))}
    if foreign and not overwrite:
        name, reason = next(iter(foreign.items()))
        others = (
            f", and so would {counted(len(foreign) - 1, 'other file')}"
            if foreign.keys() - {name}
            else ""
        )
        raise InputError(
            f"{folder / name} would be lost{others}: {reason}. "
            "Give another --output, or --overwrite to replace it"
        )
    finished = {}
    for name in present:
        if name in foreign:
            continue
        entry = manifest.entry(name, tables[name])
        if entry:
            finished[name] = entry["rows"]
        else:
            observer.note(f"{folder / name} was written with other settings, and is replaced")
    return finished
