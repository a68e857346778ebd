"""Writing tables: to a stream, to one file, or to a folder with a manifest."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from magnus_cli.graphs.classes import ROWS_AT_ONCE
from magnus_cli.running.files import locked
from magnus_cli.running.journal import has_draft, resumed
from magnus_cli.running.pool import Observer, Pool
from magnus_cli.tables.manifest import MANIFEST, UNPACKED, Manifest, holds, recipes
from magnus_cli.tables.table import Table
from magnus_cli.tables.units import TableUnit, UnitText, plan, unit_text
from magnus_cli.writing.table_formats import Groups


class Position(NamedTuple):
    """How far a table has come, and the groups in which its last row stands."""

    units: int = 0
    rows: int = 0
    listed: int = 0
    groups: Groups | None = None


class Built(NamedTuple):
    rows: int
    reused: bool


def rendered(units: Iterable[TableUnit], pool: Pool) -> Iterator[UnitText]:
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
    style, (units, rows, listed, groups) = table.style(), position or Position()
    observer.advance(listed)
    for part in texts:
        if part.rows:
            write(table.packed(style.joint(groups, part.first).encode()))
            for piece in part.pieces:
                write(piece)
            groups = part.last
        units, rows, listed = units + 1, rows + part.rows, listed + part.listed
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
) -> tuple[int, str]:
    """Write one file, going on from where a broken run stopped. Returns its rows and SHA-256.

    `begun` are all its units, if the work on them has been started already.
    """
    waiting = f"waiting for another run that is writing {path}"
    with locked(path, lambda: observer.note(waiting)), resumed(path, recipes(table)) as draft:
        if (position := Position(*draft.position)).rows:
            observer.note(f"resuming {path} after {position.rows:,} rows")
        left = rendered(islice(plan(table), position.units, None), pool)
        texts = left if begun is None else islice(begun, position.units, None)
        try:
            rows = stream_table(table, texts, draft.write, observer, position, draft.checkpoint)
        except BaseException:
            if Position(*draft.position).rows:
                observer.note(f"{path} is unfinished; the same command goes on from here")
            raise
    return rows, draft.sha256


def write_folder(
    tables: Mapping[str, Table], folder: Path, pool: Pool, observer: Observer, force: bool = False
) -> Iterator[Built]:
    """Write each table under its name, unless it is there already, as the manifest records it."""
    folder.mkdir(parents=True, exist_ok=True)
    waiting = f"waiting for another run that is writing into {folder}"
    with locked(folder / MANIFEST, lambda: observer.note(waiting)):
        manifest = Manifest(folder)
        entries = {name: manifest.entry(name, table) for name, table in tables.items()}
        kept = {
            n for n, known in entries.items() if known and not force and holds(folder / n, known)
        }
        # Workers go on to the next table while this one is finished, unless it is to be resumed.
        fresh = [n for n in tables if n not in kept and not has_draft(folder / n)]
        units = cache(lambda name: list(plan(tables[name])))
        ahead = rendered((unit for name in fresh for unit in units(name)), pool)
        for name, table in tables.items():
            path, known = folder / name, entries[name]
            if known and name in kept:
                observer.advance(known["rows"])
                yield Built(known["rows"], reused=True)
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            begun = islice(ahead, len(units(name))) if name in fresh else None
            rows, sha256 = write_table(table, path, pool, observer, begun)
            entry = manifest.record(name, table, rows, sha256)
            key = UNPACKED if table.compress else "sha256"
            if known and known.get(key, entry[key]) != entry[key]:
                observer.note(f"warning: {path} differs from the checksum that {MANIFEST} had")
            yield Built(rows, reused=False)
