"""What decides the bytes that a unit of work gives."""

import zlib

from magnus_cli.version import __version__
from magnus_cli.weights.graphs.nauty import NAUTY_VERSION


def program(version: str) -> str:
    """Return the name of a release together with nauty's, since nauty chooses the labels."""
    return f"magnus {version} with pynauty {NAUTY_VERSION}"


PROGRAM = program(__version__)


def gzipped_if(data: bytes, compress: bool) -> bytes:
    """Return some bytes, as one member of a gzip file if they are to be compressed.

    Such a file may be many members in a row, so each unit is compressed by its own worker.
    """
    if not compress or not data:
        return data
    # gzip.compress writes another header in each version of Python.
    packer = zlib.compressobj(4, wbits=16 + zlib.MAX_WBITS)
    return packer.compress(data) + packer.flush()
