"""Keys by their bin, in a temporary database. So a table may come in any order, and be any size."""

import pickle
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from magnus_cli.errors import MagnusError
from magnus_cli.support.running.files import temporary_file
from magnus_cli.tables.classifying.bins import Bin
from magnus_cli.weights.graphs.arrays import Array, examples_and_index


class Store:
    """A database in which each bin has a list of fragments.

    Workers open the same file to read them.
    """

    def __init__(self, path: str, mode: str) -> None:
        self.path = path
        # SQLite's locks could clash with the one that shows this run to be alive.
        address = f"{Path(path).absolute().as_uri()}?mode={mode}&nolock=1"
        self._database = sqlite3.connect(address, uri=True)

    def create(self) -> None:
        """Make the empty database, which need not survive a crash."""
        self._database.executescript(
            "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;"
            "PRAGMA secure_delete = OFF; CREATE TABLE fragments (bin TEXT, data BLOB);"
            "CREATE INDEX by_bin ON fragments (bin);"
        )

    def add(self, graph_bin: Bin, fragment: Any) -> None:
        """Append a fragment to those of a bin."""
        row = (_name(graph_bin), pickle.dumps(fragment, pickle.HIGHEST_PROTOCOL))
        self._database.execute("INSERT INTO fragments VALUES (?, ?)", row)

    def fragments(self, graph_bin: Bin) -> list[Any]:
        """Return the fragments of a bin, in the order in which they came."""
        query = "SELECT data FROM fragments WHERE bin = ? ORDER BY rowid"
        return [
            pickle.loads(data) for (data,) in self._database.execute(query, (_name(graph_bin),))
        ]

    def take(self, graph_bin: Bin) -> list[Any]:
        """Return the fragments of a bin, and remove them."""
        fragments = self.fragments(graph_bin)
        self._database.execute("DELETE FROM fragments WHERE bin = ?", (_name(graph_bin),))
        return fragments

    def share(self) -> str:
        """Make all that was added visible to workers, and return the path of the file."""
        self._database.commit()
        return self.path

    def close(self) -> None:
        """Close the database."""
        self._database.close()


def _name(graph_bin: Bin) -> str:
    """Return the text under which a bin is filed."""
    return f"{graph_bin.edges.hex()} {graph_bin.section[:]} {graph_bin[3:]}"


@contextmanager
def temporary_store() -> Iterator[Store]:
    """Provide an empty store in TMPDIR, which is removed in the end."""
    with temporary_file() as path:
        try:
            with closing(Store(str(path), "rw")) as store:
                store.create()
                yield store
        except sqlite3.Error as error:
            raise MagnusError(f"{path}: {error}; TMPDIR says where rows are sorted") from None
        finally:
            shared_fragment.cache_clear()


@lru_cache(maxsize=64)
def shared_fragment(path: str, graph_bin: Bin) -> Any:
    """Return the one fragment of a bin that has been put together, or None."""
    with closing(Store(path, "ro")) as store:
        return next(iter(store.fragments(graph_bin)), None)


def first_of_each(keys: Array) -> tuple[Array, Array]:
    """Return the first row with each key, in the order of the keys; and for each row, the first
    with its key.
    """
    firsts, which = examples_and_index(keys)
    return firsts, firsts[which]


def positions_in(sorted_keys: Array, keys: Array) -> tuple[Array, Array]:
    """Return where each key stands among the sorted ones, and whether it is there at all."""
    positions = np.minimum(sorted_keys.searchsorted(keys), len(sorted_keys) - 1)
    return positions, sorted_keys[positions] == keys
