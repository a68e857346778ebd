"""What decides the bytes that a unit of work gives."""

import zlib

from magnus_cli.version import __version__
from magnus_cli.weights.graphs.nauty import NAUTY_VERSION


def program(version: str) -> str:
    """nauty chooses the labels, so its version counts as well as ours."""
    return f"magnus {version} with pynauty {NAUTY_VERSION}"


PROGRAM = program(__version__)


def packed(data: bytes, compress: bool) -> bytes:
    """A gzip file may be many members in a row, so each unit is compressed by its worker."""
    if not compress or not data:
        return data
    # gzip.compress writes another header in each version of Python.
    packer = zlib.compressobj(4, wbits=16 + zlib.MAX_WBITS)
    return packer.compress(data) + packer.flush()
