"""Files that appear under their names only when they are complete."""

import errno
import fcntl
import glob
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO

from magnus_cli.errors import InputError

MANIFEST = "manifest.json"


def is_stream(path: Path) -> bool:
    """Return whether a path is a device or a named pipe, which is written to and never replaced."""
    special = path.exists() and not path.is_file()
    return special or path.parent == Path("/dev") or _own_descriptor(path) is not None


def _own_descriptor(path: Path) -> int | None:
    """Return the descriptor of this process that a name such as /dev/stdout stands for."""
    for _ in range(20):
        folder = os.path.realpath(path.parent)
        if path.name.isdecimal() and folder in ("/dev/fd", f"/proc/{os.getpid()}/fd"):
            return int(path.name)
        if not path.is_symlink():
            break
        path = Path(folder, os.readlink(path))
    return None


def beside(path: Path, ending: str) -> Path:
    """Return the path of a hidden file next to the one that `path` finally names."""
    path = Path(os.path.realpath(path))
    return path.with_name(f".{path.name}.{ending}")


@contextmanager
def named_errors(path: Path) -> Iterator[None]:
    """Report any fault in a hidden file under the name that the user gave."""
    try:
        yield
    except OSError as error:
        if error.filename is None or Path(str(error.filename)).name.startswith("."):
            error.filename = str(path)
        raise


def start_writing_out(stream: IO[bytes]) -> None:
    """Have the disk work beside us, and not all at the end, when the file is published."""
    stream.flush()
    with suppress(AttributeError, OSError):  # Not on macOS, and not for a pipe.
        os.posix_fadvise(stream.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def publish(stream: IO[bytes], path: Path) -> None:
    """Move a complete file, which is open as `stream`, to its final name."""
    stream.flush()
    os.fsync(stream.fileno())
    with suppress(FileNotFoundError):
        shutil.copymode(path, stream.name)
    os.replace(stream.name, os.path.realpath(path))


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` on success.

    On failure, an old file stays as it was.
    """
    with named_errors(path):
        if is_stream(path):
            # Opened anew, a file would get a second position, and writers would collide.
            own = _own_descriptor(path)
            with path.open("ab") if own is None else open(own, "wb", closefd=False) as stream:
                yield stream
            return
        remove_dead_drafts(path)
        with _draft_file(lambda: beside(path, f"{secrets.token_hex(4)}.partial")) as stream:
            yield stream
            publish(stream, path)


def is_manifest(path: Path) -> bool:
    """Whether a file starts like our manifest. Other programs have a manifest.json too."""
    start = b""
    if path.name == MANIFEST:
        with suppress(OSError), path.open("rb") as stream:
            start = stream.read(1000)
    return b'"format"' in start and b'"tables"' in start


def file_to_write(name: str) -> Path:
    """Return the path of an output file. What must not or cannot be written is refused now."""
    path = Path(name)
    if os.path.basename(name) in ("", ".", "..") or path.is_dir():
        raise InputError(f"{name} is a folder; give the name of a file in it")
    if not is_stream(path):
        _check_parent(path)
        check_not_protected(path)
        if is_manifest(Path(os.path.realpath(path))):
            raise InputError(f"{name} is the manifest of a folder of tables; give another name")
    return path


def check_not_protected(path: Path) -> None:
    """Refuse to replace a file that is write-protected. Renaming onto it would not notice."""
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise InputError(f"{path} is write-protected; give another name, or run chmod u+w on it")


def _check_parent(path: Path) -> None:
    """Refuse a path whose folder is missing or write-protected."""
    folder = Path(os.path.realpath(path)).parent
    if not folder.is_dir():
        raise InputError(f"{path}: there is no folder {folder}; make it first")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {folder} is write-protected; give another name")


def check_new_folder(path: Path) -> None:
    """Refuse a name for a folder if anything of the user's would be lost by making it."""
    _check_parent(path)
    if os.path.lexists(path) and not (path.is_dir() and not any(path.iterdir())):
        what = "a folder with files in it" if path.is_dir() else "there already, and is no folder"
        raise InputError(f"{path} is {what}; give -o a new name, since nothing is overwritten")
    if path.is_dir() and path.samefile(Path.cwd()):
        raise InputError(f"{path} is the current folder; give -o a new one")


def write_folder(path: Path, files: Iterable[tuple[str, Iterable[str]]]) -> None:
    """Make a folder with these files, whole or not at all. Only an empty one is replaced."""
    check_new_folder(path)
    draft = beside(path, f"{secrets.token_hex(4)}.partial")
    with named_errors(path):
        remove_dead_drafts(path)
        draft.mkdir()
        held = os.open(draft, os.O_RDONLY)
        try:
            _mark_as_alive(held)
            for name, texts in files:
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                with open(draft / name, "w", encoding="utf-8") as stream:
                    stream.writelines(texts)
                    stream.flush()
                    os.fsync(stream.fileno())
            # This fails if a file has appeared in the folder meanwhile.
            draft.rename(os.path.realpath(path))
        finally:
            shutil.rmtree(draft, ignore_errors=True)
            os.close(held)


def remove_dead_drafts(path: Path) -> None:
    """Remove the drafts that a killed run has left beside `path`."""
    stem = beside(path, "partial").with_suffix("")
    _remove_unheld(stem.parent, f"{glob.escape(stem.name)}.{'[0-9a-f]' * 8}.partial")


@contextmanager
def temporary_file() -> Iterator[Path]:
    """Provide an empty file in TMPDIR. Those of killed runs are removed first."""
    folder = Path(tempfile.gettempdir())
    _remove_unheld(folder, f"magnus-{'[0-9a-f]' * 16}.rows")
    with _draft_file(lambda: folder / f"magnus-{secrets.token_hex(8)}.rows", mode=0o600) as stream:
        yield Path(stream.name)


@contextmanager
def _draft_file(new_name: Callable[[], Path], mode: int = 0o666) -> Iterator[IO[bytes]]:
    """Open a new file, which is removed in the end. Its lock shows that this run is alive."""
    while True:
        name = new_name()
        try:
            with open(name, "xb", opener=partial(os.open, mode=mode)) as stream:
                _mark_as_alive(stream)
                # Another run may have taken it for dead before it was locked.
                if os.fstat(stream.fileno()).st_nlink:
                    yield stream
                    return
        finally:
            name.unlink(missing_ok=True)


def _remove_unheld(folder: Path, pattern: str) -> None:
    """Remove the files and folders that no living run holds. Without locks, none is known dead."""
    for name in folder.glob(pattern):
        with suppress(OSError), ExitStack() as stack:
            mode = os.O_RDONLY if name.is_dir() else os.O_RDWR
            stack.callback(os.close, descriptor := os.open(name, mode | os.O_NOFOLLOW))
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if name.is_dir():
                shutil.rmtree(name)
            else:
                name.unlink()


@contextmanager
def locked(path: Path, on_wait: Callable[[], None]) -> Iterator[None]:
    """Keep other runs from `path`, waiting for any that has it. A lock dies with its process."""
    import filelock  # It takes a quarter as long to load as `omega` takes to run.

    name = beside(path, "lock")
    # A soft lock would outlive a run that is killed, and keep the next one waiting for ever.
    lock = filelock.FileLock(name, fallback_to_soft=False)
    with named_errors(path), _unless_without_locks():
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            on_wait()
            lock.acquire()
    try:
        yield
    finally:
        name.unlink(missing_ok=True)
        lock.release()


def _mark_as_alive(draft: IO[bytes] | int) -> None:
    """Lock a draft itself while it is open. filelock can lock neither a folder nor our data."""
    with _unless_without_locks():
        fcntl.flock(draft, fcntl.LOCK_EX)


@contextmanager
def _unless_without_locks() -> Iterator[None]:
    """Go on without a lock on a file system that has none, as on some clusters."""
    try:
        yield
    except OSError as error:
        # On macOS the last two differ.
        if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP):
            raise
