"""The manual's examples run, and print what it shows."""

import doctest
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest
from distributed import Client
from helpers.shell import ROOT, at_terminal, csv_rows, needs, output

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCKS = [
    block
    for page in PAGES
    for block in re.findall(
        r"(<!-- at a terminal -->\n)?```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL
    )
]


def marks_of(command):
    """`make test` runs the examples of the README and of the paper's commands, and
    leaves the rest.
    """
    quick = (ROOT / page for page in ("README.md", "docs/coefficients/commands.md"))
    is_quick = any(command in page.read_text("utf-8") for page in quick)
    programs = [needs(program) for program in ("form", "nauty-geng") if f"{program} -" in command]
    return programs + ([] if is_quick else [pytest.mark.large])


def examples(with_terminal):
    return [
        example
        for mark, block in BLOCKS
        if bool(mark) == with_terminal
        for example in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)
    ]


@pytest.fixture(autouse=True)
def beside_the_configs(in_empty_folder):
    os.symlink(ROOT / "configs", "configs")
    os.symlink(ROOT / "tables", "tables")


@pytest.mark.parametrize(
    ("command", "shown"),
    [pytest.param(c, shown, id=c, marks=marks_of(c)) for c, shown in examples(with_terminal=False)],
)
def test_commands(command, shown):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "100", "LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert (done.returncode, done.stdout.decode().strip("\n")) == (0, shown.strip("\n"))


@pytest.mark.parametrize(
    ("command", "shown"),
    [pytest.param(c, shown, marks=marks_of(c)) for c, shown in examples(with_terminal=True)],
)
def test_commands_at_a_terminal(command, shown):
    status, text = at_terminal(command.removeprefix("magnus "), NO_COLOR="1", TERM="dumb")
    assert (status, text.strip("\n")) == (0, shown.strip("\n"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_python(page):
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


def blocks(page, language):
    text = (ROOT / page).read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_no_example_is_passed_over():
    others = [
        (page.name, language)
        for page in PAGES
        for language in re.findall(
            r"^```(.*)\n(?s:.*?)^```$", page.read_text("utf-8"), re.MULTILINE
        )
        if language not in ("console", "pycon")
    ]
    assert others == [
        ("README.md", "sh"),  # `make tables`, which .ci/run begins with.
        ("formats.md", "yaml"),
        ("worldlines.md", "yaml"),
        ("long-runs.md", "sh"),  # An installation, which needs a package index.
        ("long-runs.md", "sh"),
        ("long-runs.md", "python"),
        ("performance.md", "sh"),
    ]


def test_the_diagram_in_yaml():
    (diagram,) = blocks("docs/integrands/formats.md", "yaml")
    (row, *_) = csv_rows(output("dress --integrand --basis feynman", diagram))
    assert (row["routing"], row["factor"], row["species"]) == ("FF", "-1/2", "phi psi")


def test_the_worldline_theory_in_yaml():
    Path("theory.yaml").write_text(blocks("docs/integrands/worldlines.md", "yaml")[0])
    rows = csv_rows(output("expand --theory theory.yaml --order kappa=2,m1=1"))
    assert [(row["couplings"], row["coefficient"]) for row in rows] == [("kappa^2 m1 m2", "-1")]


@needs("nauty-directg")
def test_the_yardstick():
    """With 5 vertices in the place of 8, nauty lists as many graphs as magnus does."""
    (command,) = blocks("docs/performance.md", "sh")
    command = re.sub(r"in 7 .* 27;", "in 4 6 8 10;", command).replace("-cq 8", "-cq 5")
    subprocess.run(command, shell=True, check=True)
    ours = csv_rows(output("enumerate -V 5 --exact --basis bw --no-cuts"))
    assert len(Path("FILE").read_text().splitlines()) == len(ours)


@pytest.mark.large
def test_the_examples_on_a_cluster(monkeypatch):
    """All machines are this one, and the batch queue hands out the cluster that runs already."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    text = blocks("docs/long-runs.md", "sh")[1].replace("head-node", "127.0.0.1")
    text = text.replace("8786", str(port)).replace("--nworkers 16", "--nworkers 2")
    scheduler, worker, command = (shlex.split(line, comments=True) for line in text.splitlines())
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    on_loopback = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    servers = [
        subprocess.Popen([*words, *on_loopback], stderr=subprocess.DEVNULL, start_new_session=True)
        for words in ([*scheduler, "--port", str(port)], [*worker, "--host", "127.0.0.1"])
    ]
    queue = SimpleNamespace(scale=lambda jobs: None, scheduler_address=command[-1])
    jobqueue = SimpleNamespace(SLURMCluster=lambda **settings: nullcontext(queue))
    monkeypatch.setitem(sys.modules, "dask_jobqueue", jobqueue)
    try:
        for folder in ("shell", "queue"):
            os.mkdir(folder)
        with Client(command[-1], timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        subprocess.run(command, check=True, cwd="shell")
        monkeypatch.chdir("queue")
        exec(blocks("docs/long-runs.md", "python")[0], {})
    finally:
        for server in servers:
            os.killpg(server.pid, signal.SIGKILL)
            server.wait()
    for folder in ("../shell", "."):
        table = "tables/color/V4_L3.csv"
        assert Path(folder, table).read_bytes() == (ROOT / table).read_bytes()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_file_names_lead_somewhere(page):
    text = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
    for name in re.findall(r"`([\w/]+\.py)`", text):
        assert [*(ROOT / "magnus_cli").rglob(name), *(ROOT / "tests").rglob(name)]
