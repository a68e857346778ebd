"""The paper's job through each interface: users' files, nauty's lists, the library and pandas."""

import json
from pathlib import Path

from benchmarks.measure import MAGNUS, PYTHON, against, heading, line, median, require, timed

# The seconds for each graph, in a process of its own. The rivals are the plain ways to the same.
LIBRARY = """
import json, random, time, pandas, yaml
import magnus_cli as magnus

def each(work, count):
    begun = time.perf_counter()
    result = work()
    return (time.perf_counter() - begun) / count, result

chance, costs = random.Random(0), {}
costs["read_table"], rows = each(lambda: list(magnus.read_table("t.csv")), 118_757)
chance.shuffle(rows)
lists = []
for row in rows:
    label = [0, *chance.sample(range(1, 8), 7)]
    lists.append([(label[u], label[v]) for u, v in row.graph.retarded])
costs["Graph"], graphs = each(lambda: [magnus.Graph(retarded=e) for e in lists], len(rows))
costs["weigh"], found = each(lambda: magnus.weigh(graphs), len(rows))
assert [row[1:] for row in found] == [row[1:] for row in rows]
costs["loop"], _ = each(lambda: [(magnus.omega(g), magnus.sigma(g)) for g in graphs[:3000]], 3000)
costs["data_frame"], frame = each(lambda: magnus.data_frame("t.csv"), len(rows))
costs["weigh_frame"], _ = each(lambda: magnus.weigh(frame), len(rows))
costs["read_csv"], table = each(lambda: pandas.read_csv("t.csv", dtype={"omega": str}), len(rows))

table[["cut", "retarded"]].to_csv("bare.csv", index=False)
table.assign(name=[f"g{n}" for n in table.index]).to_csv("named.csv")
table.to_json("records.json", orient="records")
data = json.load(open("t.json"))
json.dump(data, open("indented.json", "w"), indent=2)
yaml.dump(data, open("dumped.yaml", "w"), Dumper=yaml.CSafeDumper)
print(json.dumps(costs))
"""
LAYOUTS = {
    "bare.csv": "CSV with the edges alone, the columns swapped",
    "named.csv": "CSV from pandas, with its index and a name",
    "records.json": "JSON from pandas",
    "indented.json": "JSON from `json`, indented",
    "dumped.yaml": "YAML from PyYAML",
}


def main_job(y: float) -> None:
    for name in ("t.csv", "t.json"):
        timed(f"{MAGNUS} enumerate -V 7 --exact --basis bw --no-cuts -o {name}")
    Path("library.py").write_text(LIBRARY)
    timed(f"{PYTHON} library.py > costs.json")
    costs = json.loads(Path("costs.json").read_text())

    heading(
        "The library, on 118,757 graphs", "Job", "Compared with", "Ratio", "Target", "µs a graph"
    )
    for job, key, rival, rival_key, most in (
        (
            "`weigh`, relabelled and shuffled",
            "weigh",
            "`omega` and `sigma` in a loop",
            "loop",
            0.05,
        ),
        ("`weigh` of a `DataFrame`", "weigh_frame", "The same", "loop", None),
        ("`Graph(retarded=pairs)`", "Graph", "The same", "loop", 76 / 3 / 390),
        ("`data_frame` of a file", "data_frame", "`pandas.read_csv`", "read_csv", None),
        ("`read_table`", "read_table", "The same", "read_csv", None),
    ):
        ratio = costs[key] / costs[rival_key]
        line(
            job,
            rival,
            f"{ratio:.3f}",
            against(ratio, most) if most else "",
            f"{costs[key] * 1e6:.1f}",
        )

    heading("`omega` on that table", "Layout", "Time over that for our CSV", "Target")
    own = median(f"{MAGNUS} omega t.csv > own.txt", 3).seconds
    for name, layout in LAYOUTS.items():
        ratio = median(f"{MAGNUS} omega {name} > values.txt", 3).seconds / own
        require(Path("values.txt").read_text() == Path("own.txt").read_text(), f"{name} differs")
        line(layout, f"{ratio:.2f}", against(ratio, 1.5) if name == "bare.csv" else "")

    heading("Whole commands", "Job", "Time in Y", "Target", "MiB")
    timed("nauty-geng -cq 7 | nauty-directg -aq > graphs.d6")
    for job, command, most in (
        ("`enumerate -V 6 -L 1 --format table`", "enumerate -V 6 -L 1 --format table", 0.06),
        ("digraph6 to ω, 237,317 graphs", "omega --kind red graphs.d6", 0.2),
        ("The same as CSV, with σ", "omega --kind red --format csv graphs.d6", 0.2),
        ("The same to e", "omega --kind red --function e graphs.d6", 0.2),
    ):
        cost = median(f"{MAGNUS} {command} > values.txt", 3)
        line(job, f"{cost.seconds / y:.3f}", against(cost.seconds / y, most), round(cost.mebibytes))
