"""The manual's examples run, and print what it shows."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support.shell import ROOT, at_terminal, needs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCKS = [
    block
    for page in PAGES
    for block in re.findall(
        r"(<!-- at a terminal -->\n)?```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL
    )
]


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
    [
        pytest.param(c, shown, id=c, marks=[needs("form")] * ("form -q" in c))
        for c, shown in examples(with_terminal=False)
    ],
)
def test_commands(command, shown):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": "100", "LC_ALL": "C.UTF-8"}
    done = subprocess.run(
        command, shell=True, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    assert (done.returncode, done.stdout.decode().strip("\n")) == (0, shown.strip("\n"))


@pytest.mark.parametrize(("command", "shown"), examples(with_terminal=True))
def test_commands_at_a_terminal(command, shown):
    status, text = at_terminal(command.removeprefix("magnus "), NO_COLOR="1", TERM="dumb")
    assert (status, text.strip("\n")) == (0, shown.strip("\n"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_python(page):
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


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
