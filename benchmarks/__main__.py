"""python -m benchmarks [PART ...]: prints Markdown. Needs Linux, and 2 GB of scratch space."""

import compileall
import os
import shutil
import sys
import tempfile

import magnus_cli
from benchmarks import diagrams, gravity, large_graphs, main_job, processes, single_graphs, tables
from benchmarks.measure import require, yardstick

QUICK = [
    tables.writing,
    tables.reading,
    main_job.main_job,
    large_graphs.large_graphs,
    diagrams.terms,
    diagrams.listing,
    processes.processes,
    processes.worldlines,
    gravity.numerators,
    gravity.integrals,
    gravity.values,
    single_graphs.single_graphs,
]
SLOW = [
    tables.formats,
    tables.growth,
    tables.reading_more,
    diagrams.diagram_files,
    gravity.large_numerators,
    gravity.large_integrals,
    single_graphs.recursion,
]


def main(asked: list[str]) -> None:
    parts = {part.__name__: part for part in QUICK + SLOW}
    require({*asked} <= {*parts, "all"}, f"the parts are all, {', '.join(parts)}")
    require(bool(shutil.which("nauty-directg")), "the yardstick needs Debian's package `nauty`")
    chosen = [part for name, part in parts.items() if name in asked or "all" in asked] or QUICK
    # As pip does on installing. Python may have been told to write no bytecode itself.
    compileall.compile_dir(magnus_cli.__path__[0], quiet=1)
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        y = yardstick(3)
        print(f"Y = {y:.1f} s, on {len(os.sched_getaffinity(0))} cores")
        for part in chosen:
            part(y)
        print(f"\nY, measured again at the end: {yardstick(1):.1f} s")


main(sys.argv[1:])
