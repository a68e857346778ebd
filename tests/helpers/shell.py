"""Running magnus: in this process, as a real one, and at a terminal."""

import csv
import io
import os
import pty
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner

from magnus_cli.commands.main import magnus

ROOT = Path(__file__).parents[2]
MAGNUS = [sys.executable, "-m", "magnus_cli"]


def run(words, *more, stdin=None, status=0):
    arguments = [*shlex.split(words), *map(str, more)]
    result = CliRunner().invoke(magnus, arguments, input=stdin, catch_exceptions=False)
    assert status is None or result.exit_code == status, result.stderr
    return result


def output(words, *more, stdin=None):
    return run(words, *more, stdin=stdin).stdout


def refusal(words, *more, stdin=None):
    """The message for bad input, after which nothing may have been written."""
    result = run(words, *more, stdin=stdin, status=2)
    assert result.stdout == ""
    return result.stderr


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def _heed_signals():
    """A child inherits what the tests ignore, as they do under nohup or in the background."""
    for ending in (signal.SIGHUP, signal.SIGINT):
        signal.signal(ending, signal.SIG_DFL)


def start(words, *more, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    options = pipes | {"preexec_fn": _heed_signals} | options
    return subprocess.Popen([*MAGNUS, *shlex.split(words), *map(str, more)], **options)


def finish(process):
    try:
        out, err = process.communicate(timeout=240)
    finally:
        process.kill()
    assert "Traceback" not in err
    return process.returncode, out, err


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def at_terminal(words, *more, **environment):
    """The exit status, and all that a terminal is sent."""
    ours, theirs = pty.openpty()
    plain = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "LC_ALL")}
    plain |= {"TERM": "xterm-256color", "COLUMNS": "100", "LANG": "C.UTF-8"}
    process = start(
        words, *more, stdin=theirs, stdout=theirs, stderr=theirs, env=plain | environment
    )
    os.close(theirs)
    shown = b""
    try:
        while block := os.read(ours, 1 << 16):
            shown += block
    except OSError:
        pass  # Linux ends a terminal's output with an error.
    os.close(ours)
    return process.wait(), shown.decode().replace("\r\n", "\n")


def needs(program):
    missing = not shutil.which(program) and not os.environ.get("MAGNUS_TEST_EVERYTHING")
    return pytest.mark.skipif(missing, reason=f"the program `{program}` is not installed")


def large(*values):
    """A case that only `make test-all` runs."""
    return pytest.param(*values, marks=pytest.mark.large)
