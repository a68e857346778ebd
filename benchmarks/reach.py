"""How far `expand` goes, and what the BW table of V = 9 would cost."""

import random
import shlex
import subprocess
import time
from pathlib import Path

from benchmarks.measure import MAGNUS, against, count_lines, heading, line, timed

_SAMPLE = 300


def expand(y: float) -> None:
    heading("`expand`, writing CSV", "Job", "Terms", "Time in Y", "Target", "MiB")
    for potential, vertices, most in (("phi3", 7, 2), ("phi4", 5, None)):
        cost = timed(f"{MAGNUS} expand --potential {potential} -V {vertices} -o t.csv")
        ratio, terms = cost.seconds / y, count_lines(Path("t.csv")) - 1
        target = against(ratio, most, cost) if most else ""
        line(f"{potential}, V ≤ {vertices}", terms, f"{ratio:.2f}", target, round(cost.mebibytes))


def reach(y: float) -> None:
    heading("`expand` for 20 Y", "Potential", "Finished through", "Terms", "Time in Y")
    for potential, size in (("phi3", "-V 9"), ("phi4", "-V 7 -L 7")):
        command = shlex.split(f"{MAGNUS} expand --potential {potential} {size}")
        begun, section, finished = time.perf_counter(), None, []
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            next(process.stdout)
            for terms, row in enumerate(process.stdout):
                ratio, current = (time.perf_counter() - begun) / y, row.split(",", 2)[:2]
                if ratio > 20:
                    break
                if section and current != section:
                    finished.append((*section, terms, ratio))
                section = current
            process.kill()
        last_whole = [entry for entry in finished if entry[0] != section[0]][-1]
        for vertices, loops, terms, ratio in dict.fromkeys((last_whole, finished[-1])):
            line(potential, f"V = {vertices}, L = {loops}", terms, f"{ratio:.1f}")


def nine_vertices(y: float) -> None:
    from magnus_cli.graphs.classes import row_ranges
    from magnus_cli.graphs.counting import count_rows
    from magnus_cli.graphs.request import Request, Selection
    from magnus_cli.tables.units import Table, TableUnit, render

    selection = Selection("bw", cuts=False)
    table = Table(selection, tuple(Request(selection, 9, exact=True).sections()))
    begun = time.perf_counter()
    every = [
        (section, row_range)
        for section in table.sections
        for row_range in row_ranges(selection, section)
    ]
    listing = time.perf_counter() - begun
    units = [
        TableUnit(table, s, [row_range], 0)
        for s, row_range in random.Random(0).sample(every, _SAMPLE)
    ]
    rows = sum(count_rows(selection, section) for section in table.sections)

    heading(
        f"BW without cuts, V = 9, from {_SAMPLE} of its {len(every):,} topologies",
        "Quantity",
        "Value",
    )
    line("Rows, counted", rows)
    line("Listing the topologies", f"{listing / y:.1f} Y")
    # A long run has the smaller topologies in its memo, as the second pass does.
    for memo in ("empty", "filled"):
        begun = time.perf_counter()
        sizes = [(part.rows, len(part.data)) for part in map(render, units)]
        scale = rows / sum(count for count, _ in sizes)
        line(f"One core, memo {memo}", f"{(time.perf_counter() - begun) * scale / y:.0f} Y")
    line("CSV", f"{sum(size for _, size in sizes) * scale / 1e9:.0f} GB")
