"""The library against release 1.0.0, which is taken from git."""

import statistics
from pathlib import Path

from benchmarks.measure import MAGNUS, PYTHON, ROOT, against, heading, line, timed

RELEASE = "508eae1"
# What is timed, what comes before the clock starts, and the call.
CALLS = [
    (
        "`Graph.canonical()` on each graph of V = 5, L ≤ 2",
        "graphs = [row.graph for row in magnus.enumerate_graphs(5, 2)]",
        "[graph.canonical() for graph in graphs]",
    ),
    (
        "`read_table` on those graphs, in the YAML that PyYAML writes",
        "read = magnus.read_table",
        "list(read('block.yaml'))",
    ),
]
_REWRITE = "import sys, yaml; yaml.safe_dump(yaml.safe_load(sys.stdin), sys.stdout)"
_PROGRAM = """
import time, magnus_cli as magnus
{before}
begun = time.perf_counter()
{call}
print(time.perf_counter() - begun)
"""


def _seconds(folder: str) -> float:
    timed(f"PYTHONPATH={folder} {PYTHON} call.py > seconds.txt")
    return float(Path("seconds.txt").read_text())


def library(y: float) -> None:
    heading("The library, in times the time of release 1.0.0", "Call", "Ratio", "Target")
    timed(f"mkdir release && git -C {ROOT} archive {RELEASE} magnus_cli | tar -x -C release")
    timed(f"{PYTHON} -m compileall -q release")
    timed(f"{MAGNUS} enumerate -V 5 -L 2 -o table.yaml")
    timed(f"{PYTHON} -c '{_REWRITE}' < table.yaml > block.yaml")
    for job, before, call in CALLS:
        Path("call.py").write_text(_PROGRAM.format(before=before, call=call))
        ratio = statistics.median(_seconds(ROOT) / _seconds("release") for _ in range(7))
        line(job, f"{ratio:.2f}", against(ratio, 1))
