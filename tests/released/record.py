"""Run with a release installed, this stores what that release does, for test_released.py."""

import gzip
import inspect
import json
import os
import pickle
import shlex
import tempfile
import warnings
from pathlib import Path

from click.testing import CliRunner

import magnus_cli as magnus
from magnus_cli.commands.main import magnus as command_line

HERE = Path(__file__).resolve().parent
DIAGRAMS = (
    "'[{name: a b, propagators: [b--a, a--b, a--c, c--b], factor: x, legs: 7},"
    " {propagators: [1--1]}, {propagators: []}]'"
)
TOY = "--theory configs/toy.yaml --legs phi,phi,chi,chibar -L 1"
# What each of these writes is given to each of the readers.
WRITERS = [
    *(f"enumerate -V 3 --format {name}" for name in ("csv", "yaml", "json", "wolfram")),
    "enumerate -V 3 -L 1 --exact --format omegadata",
    "enumerate -V 3 -L 2 --basis bw --descendants",
    "enumerate -V 4 --basis bw --no-cuts --nonzero",
    "enumerate --topology '[1--2, 1--2, 2--3]'",
    *(f"omega configs/graph.yaml --format {name}" for name in ("csv", "yaml", "wolfram")),
    "convert --to color '{retarded: [a->b, b->c], cut: [a--c]}'",
    "convert --to bw '{red: [a->b, a->b], blue: [a->c, c->b]}'",
    "explain '{red: [1->2, 1->3], blue: [2->3]}'",
    *(f"expand --potential phi3 -V 2 --legs 2 --format {name}" for name in ("csv", "yaml", "json")),
    "expand --potential phi3+phi4 -V 2 --legs 2",
    "expand --potential phi3 -V 2",
    "expand --potential phi3 -V 2 --basis color",
    *(f"dress {DIAGRAMS} --format {name}" for name in ("csv", "yaml", "json", "wolfram", "form")),
]
READERS = ["omega", "convert --to bw", "convert --to color", "explain", "verify", "dress"]
READERS += ["draw --format tikz"]
CALLS = [
    "expand --potential phi3+phi4 -V 3",
    "expand --potential phi1+phi3 -V 3 --basis color",
    "expand --potential phi3+phi4 -V 3 --legs 4",
    "expand --potential phi4 -V 3 --convention brandhuber",
    "expand --potential phi3 -V 4 --legs 0",
    "expand --potential phi4 -V 2 --legs 3",
    "expand --theory configs/toy.yaml -V 2",
    "expand --potential phi3 --legs 3 -L 2 --only onepi,maxcut",
    *(f"expand {TOY} {more}" for more in ("", "--order g=2", "--off-shell sigma")),
    *(f"expand {TOY} --only nosigma,notadpole --basis {name}" for name in ("feynman", "color")),
    *(f"dress configs/qgraf.out {more}" for more in ("", "--integrand", "--off-shell phi")),
    "dress configs/qgraf.out --integrand --basis feynman --format json",
    "dress configs/diagrams.yaml --integrand",
    "dress 'ee12|e22|e|' --integrand --only onepi",
    "omega configs/graph.yaml --method murua",
    "explain configs/graph.yaml --method contraction",
]
GRAVITY = "--theory gravity --only noscaleless --order"
# Each of these is recorded in every format that it has, and is compared byte for byte.
REQUESTS = [
    f"expand {GRAVITY} kappa=6",
    f"expand {GRAVITY} kappa=4 --legs z1 --observe p1",
    f"expand {GRAVITY} kappa=6,m1=2 --legs z1 --observe p1 --brackets 2",
    f"expand {GRAVITY} kappa=3 --legs h --observe p1",
    "expand --theory scalar-force --order g=4",
    "expand --potential phi3 --legs 2 -L 1 --observe p2",
    "expand --potential phi3+phi4 -V 2",
    "expand --potential phi4 --legs 4 -L 2 --incoming p1,p2",
    "expand --theory charged --legs phi,phi,phibar,phibar -L 1 --incoming p1,p2",
    f"expand {TOY} --off-shell sigma --select 1-6",
    "expand --theory heavy-field --legs sigma,phi,phi -L 1 --incoming p1 --unstable sigma",
    "dress configs/qgraf.out",
    "dress configs/qgraf.out --integrand --incoming p1 --unstable phi",
    "dress configs/qgraf.out --integrand --observe p1 --brackets 2",
    "dress worldlines.yaml --integrand",
    "dress worldlines.yaml --integrand --observe p1",
    f"diagrams {GRAVITY} kappa=6",
    f"diagrams {TOY} --only onepi",
]
FORMATS = ["csv", "yaml", "json", "form", "wolfram", "latex", "table", "tikz"]
FORMATS += ["form --numerators", "wolfram --numerators"]
IN_EVERY_FORMAT = [f"{request} --format {name}" for request in REQUESTS for name in FORMATS]
INTEGRALS = "integrals --theory gravity --order"
# Their outputs are for programs, and are compared byte for byte too.
RULES_AND_INTEGRALS = [
    *(f"diagrams {GRAVITY} kappa=4 --rules --format {name}" for name in ("yaml", "json")),
    *(
        f"{request} --format {name}"
        for request in (f"expand {GRAVITY} kappa=4", f"expand {GRAVITY} kappa=3 --legs h")
        for name in ("form --rules", "wolfram --rules")
    ),
    *(
        f"{INTEGRALS} {request} --format {name}"
        for request in (
            "kappa=6,m1=2",
            "kappa=2..4 --legs z1 --observe p1",
            "kappa=2..4 --evaluate",
        )
        for name in ("json", "yaml", "form", "wolfram")
    ),
    "expand --potential phi3 --legs 2 -L 1 --singular --format csv",
    "expand --theory heavy-field --legs sigma,phi,phi -L 1 --incoming sigma --format json",
    "enumerate --topology '[1->2, 2--3, 1--3]' --format csv",
    "explain '{red: [1->2, 2->3, 1->3]}' --edge '1->3' --format csv",
]
WORLDLINES = f"diagrams {GRAVITY} kappa=4 --legs z1 -o worldlines.yaml"
TRIANGLE = "'{retarded: [a->b, b->c], cut: [a--c]}'"
EXPRESSIONS = [
    f"omega({TRIANGLE}), sigma({TRIANGLE}), omega({TRIANGLE}, method='murua')",
    f"explain({TRIANGLE})",
    f"[row.graph.canonical() for row in read_table({TRIANGLE})]",
    "list(enumerate_graphs(3, 2, basis='bw', descendants=True, nonzero=True))",
    "convert(enumerate_graphs(3), 'bw')",
    "convert(convert(enumerate_graphs(3, exact=True), 'bw'), 'color')",
    "Graph.from_networkx(Graph(red='x->y', blue=[('y', 'z')]).to_networkx())",
    "sorted((t.coefficient, t.hbar, t.sigma, sorted(t.fields)) for t in expand('phi3+phi4', 3))",
    "sorted((omega(t), sigma(t), omega(t.graph)) for t in expand('phi3', 4, legs=2))",
    "dress([(1, 2), (2, 3), (1, 3)])",
    "[(d.name, d.propagators, d.factor, d.legs) for d in read_diagrams('configs/qgraf.out')]",
    "[dress(d, basis='feynman') for d in read_diagrams('configs/qgraf.out')]",
    "[t.to_sympy() for t in dress(read_diagrams('configs/qgraf.out')[1], integrand=True)]",
    "[draw(x) for x in (enumerate_graphs(2), expand('phi3', 2), read_diagrams('111||'))]",
    "list(expand('gravity', order={'kappa': 4}, legs='z1', observe=1, brackets=2))",
    "[t.to_sympy(numerators=True) for t in expand('scalar-force', order={'g': 4})]",
    "[(d.interactions, d.sources, d.off_shell) for d in diagrams('gravity', order={'kappa': 4})]",
    "[(d.interactions, d.leg_ends, d.momenta) for d in read_diagrams('configs/qgraf.out')]",
    "list(expand('phi4', loops=1, legs=4, incoming='p1,p2'))",
    "[d.numerator for d in diagrams('gravity', order={'kappa': 4}, rules=True)]",
    "[t.to_sympy(rules=True) for t in expand('electrodynamics', order={'e': 2})]",
    "[(x.families, x.terms, x.evaluate()) for x in [integrals('gravity', order={'kappa': 4})]]",
    "list(enumerate_graphs(topology='[1->2, 2--3]'))",
    "data_frame(enumerate_graphs(2)).to_csv()",
    "explain('{retarded: [1->2, 2->3]}', edge='1->2')",
]
PICKLED = [
    "list(enumerate_graphs(2))",
    f"explain({TRIANGLE})",
    "read_diagrams('configs/qgraf.out')",
    "dress(read_diagrams('configs/qgraf.out')[1], integrand=True)",
    "draw(enumerate_graphs(2))",
    "list(diagrams('gravity', order={'kappa': 4}, legs='z1', only='noscaleless'))",
    "list(expand('gravity', order={'kappa': 4}, legs='z1', observe=1, only='noscaleless'))",
    "list(expand('phi4', loops=1, legs=4, incoming='p1,p2'))",
    "list(expand('toy', 2, 0))[:9]",
    "list(diagrams('gravity', order={'kappa': 2}, only='noscaleless', rules=True))",
    "explain('{retarded: [1->2, 2->3]}', edge='1->2')",
    "integrals('gravity', order={'kappa': 4})",
    "[Diagram([(1, 2), (1, 2)], factor='1/2', legs=['p->1', '-p->2'])]",
]


def evaluated(expression):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return eval(expression, {name: getattr(magnus, name) for name in magnus.__all__})


def interface():
    """The parameters of each public function, the attributes of each class, and all flags."""
    found = {}
    for name in magnus.__all__:
        public = getattr(magnus, name)
        if inspect.isfunction(public):
            parameters = enumerate(inspect.signature(public).parameters.values())
            found[name] = [f"{p.name} at {n}" if p.kind == 1 else p.name for n, p in parameters]
        elif inspect.isclass(public):
            names = {*vars(public), *getattr(public, "__annotations__", ())}
            found[name] = sorted(name for name in names if not name.startswith("_"))
    for name in command_line.list_commands(None):
        options = command_line.get_command(None, name).params
        found[f"magnus {name}"] = [flag for o in options for flag in o.opts if flag[0] == "-"]
    return found


def written(command, stdin=None):
    result = CliRunner().invoke(
        command_line, shlex.split(command), input=stdin, env={"COLUMNS": "100", "LC_ALL": "C.UTF-8"}
    )
    return result.stdout if result.exit_code == 0 else None


def values(expressions, stored_as):
    for expression in expressions:
        try:
            yield expression, stored_as(evaluated(expression))
        except (TypeError, AttributeError, NameError):
            continue  # This release does not have it yet.


def record():
    outputs = {call: text for call in WRITERS + CALLS if (text := written(call)) is not None}
    return {
        "outputs": outputs,
        "bytes": {
            call: text
            for call in IN_EVERY_FORMAT + RULES_AND_INTEGRALS
            if (text := written(call)) is not None
        },
        "read": [
            (writer, reader, text)
            for writer in WRITERS
            for reader in READERS
            if writer in outputs and (text := written(reader, outputs[writer])) is not None
        ],
        "values": dict(values(EXPRESSIONS, repr)),
        "pickles": dict(values(PICKLED, lambda value: pickle.dumps(value).hex())),
        "interface": interface(),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.symlink(HERE.parents[1] / "configs", "configs")
        written(WORLDLINES)
        packed = gzip.compress(json.dumps(record(), indent=0).encode(), mtime=0)
    (HERE / f"{magnus.__version__}.json.gz").write_bytes(packed)
