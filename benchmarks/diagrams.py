"""`dress` on files of the usual size, and of ten times that."""

from pathlib import Path

from benchmarks.measure import MAGNUS, count_lines, heading, line, require, timed

_LINE = "Propagator[Loop[1]][Vertex[3][1], Vertex[3][2]]"
# The sunset, which has 8 routings: what opens a file, one diagram, what joins two, what closes it.
STYLES = {
    "YAML": ("", "- {propagators: [1--2, 1--2, 1--2]}", "\n", ""),
    "QGRAF": ("", "id d1 = vx(s(1),s(3),s(5))*vx(s(2),s(4),s(6));", "\n", ""),
    "FeynArts": ("TopologyList[", f"Topology[12][{_LINE}, {_LINE}, {_LINE}]", ",\n", "]"),
    "Nickel": ("", "111||", "\n", ""),
}


def diagrams(y: float) -> None:
    heading("`dress`: time in Y, and MiB", "Input", "2,000 diagrams", "20,000 diagrams")
    for name, (opening, diagram, separator, closing) in STYLES.items():
        cells = []
        for count in (2_000, 20_000):
            Path("diagrams").write_text(opening + separator.join([diagram] * count) + closing)
            cost = timed(f"{MAGNUS} dress diagrams -o t.csv")
            require(count_lines(Path("t.csv")) == 8 * count + 1, f"{name}: wrong number of rows")
            cells.append(f"{cost.seconds / y:.2f}, {cost.mebibytes:.0f}")
        line(name, *cells)
