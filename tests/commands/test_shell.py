"""Behaviour in a shell and at a terminal."""

import os
import re
import stat
from pathlib import Path

import pytest
from helpers.shell import at_terminal, csv_rows, finish, large, output, refusal, run, start

from magnus_cli import __version__
from magnus_cli.commands.main import magnus

COMMANDS = magnus.list_commands(None)


@pytest.mark.parametrize("command", ["enumerate -V 7 -L 3", "expand --potential phi3 -V 6"])
def test_head_ends_quietly(command):
    process = start(command)
    assert process.stdout.readline().startswith("vertices,")
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_a_full_standard_output_is_a_fault():
    with open("/dev/full", "w") as full:
        code, _, err = finish(start("omega {1->2}", stdout=full))
    assert (code, err) == (1, "magnus: error: standard output: No space left on device\n")


def test_a_closed_standard_error_does_not_stop_the_result():
    process = start("omega {1->2,2->3,1->3}", preexec_fn=lambda: os.close(2))
    assert finish(process) == (0, "0\n", "")


def test_a_terminal_gets_a_table_in_the_colours_of_the_edges():
    _, shown = at_terminal("enumerate -V 2")
    assert "ω/σ" in shown
    assert re.search(r"\x1b\[31m *1->2", shown)
    assert re.search(r"\x1b\[94m *1->2", shown)
    assert not re.search(r"\x1b\[[\d;]*(3\d|9\d)m", at_terminal("enumerate -V 2", NO_COLOR="1")[1])


@pytest.mark.parametrize("command", ["enumerate -V 3", "explain {1->2,1->3}", "enumerate --help"])
def test_an_ascii_locale(command):
    status, shown = at_terminal(command, LC_ALL="C")
    assert status == 0
    assert shown.isascii()
    assert "omega" in shown


def test_a_narrow_terminal_loses_nothing():
    wide, narrow = (
        at_terminal("enumerate -V 4 -L 2 --exact --basis bw", COLUMNS=n, TERM="dumb")[1]
        for n in ("150", "20")
    )
    words = [sorted(shown.replace("─", "").split()) for shown in (wide, narrow)]
    assert words[0] == words[1]


@pytest.mark.parametrize(("options", "count"), [("-V 7", "1391804"), ("-V 5 --nonzero", "331")])
def test_a_long_table_is_summarised_at_a_terminal(options, count):
    _, shown = at_terminal(f"enumerate -L 2 {options}")
    assert count in shown
    assert "-o table.csv" in shown
    assert shown.count("\n") < 30


@pytest.mark.parametrize("command", ["convert --to bw", "omega", "verify", "dress"])
def test_without_input_a_command_does_not_wait(command):
    status, shown = at_terminal(command)
    assert status == 2
    assert "Examples:" in shown


def test_output_never_destroys_the_input():
    run("enumerate -V 2 -o t.csv")
    before = Path("t.csv").read_text()
    os.symlink("t.csv", "link.csv")
    for name in ("t.csv", "./link.csv"):
        assert "is the input" in refusal(f"convert --to bw t.csv -o {name}")
    with open("t.csv") as piped:
        assert finish(start("omega -o t.csv", stdin=piped))[0] == 2
    assert Path("t.csv").read_text() == before


def test_a_failed_run_leaves_the_old_file():
    Path("out.csv").write_text("old")
    faulty = output("enumerate -V 4") + "2,0,1->1,,1,1\n"
    refusal("omega -o out.csv", stdin=faulty)
    refusal("convert --to color", stdin=faulty)
    assert (os.listdir(), Path("out.csv").read_text()) == (["out.csv"], "old")
    for command in ("omega {1->2}", "enumerate -V 2"):
        assert "no/out.csv: there is no folder" in refusal(f"{command} -o no/out.csv")


@pytest.mark.parametrize("command", ["omega {1->2}", "enumerate -V 2"])
def test_output_keeps_links_modes_and_pipes(command):
    Path("real").touch(0o640)
    os.symlink("real", "link.csv")
    run(f"{command} -o link.csv")
    assert Path("link.csv").is_symlink()
    assert stat.S_IMODE(os.stat("real").st_mode) == 0o640
    os.mkfifo("pipe.csv")
    process = start(f"{command} -o pipe.csv")
    assert Path("pipe.csv").read_text() == Path("real").read_text() != ""
    assert finish(process)[0] == 0


@pytest.mark.parametrize("command", [c if c in ("omega", "hopf") else large(c) for c in COMMANDS])
def test_each_help_has_examples_that_run_outside_a_clone(command):
    examples = re.findall(r"^ +(magnus .*)", output(f"{command} --help"), re.MULTILINE)
    assert examples
    for example in examples:
        piped = None
        for stage in example.split(" | "):
            piped = output(stage.removeprefix("magnus "), stdin=piped)


def test_omega_on_a_few_graphs_loads_nothing_slow():
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    for graph in ("'{red: [1->2]}'", "{1->2}"):
        _, _, imports = finish(start(f"omega {graph}", env=environment))
        assert "magnus_cli.weights" in imports
        assert not re.search("numpy|rich|sympy|networkx|matplotlib", imports)


def test_version_and_completion():
    assert output("--version") == f"magnus {__version__}\n"
    asking = {
        "_MAGNUS_COMPLETE": "bash_complete",
        "COMP_WORDS": "magnus enumerate --basis c",
        "COMP_CWORD": "3",
    }
    assert finish(start("", env=os.environ | asking)) == (0, "plain,color\n", "")


@pytest.mark.parametrize("columns", [80, 120])
@pytest.mark.parametrize(
    "command",
    [
        "expand --potential phi3+phi4 -V 4 -L 2 --legs 4 --exact",
        "dress 'e12|e3|45|45|e5|e|' --integrand",
    ],
)
def test_terms_stand_one_to_a_line_under_their_diagram(command, columns):
    _, shown = at_terminal(f"{command} --format table", COLUMNS=str(columns), TERM="dumb")
    rows = csv_rows(output(command))
    assert max(map(len, shown.splitlines())) <= columns
    terms = re.findall(r"(?m)^    [RAC]+ +(\S+) ", shown)
    assert terms == [row["omega"] for row in rows]
    assert len(re.findall(r"(?m)^(Family|Diagram) ", shown)) == len(
        {row.get("family") for row in rows}
    )


@pytest.mark.parametrize("command", ["expand --potential phi3 -V 6", "dress 'e12|e3|45|45|e5|e|'"])
def test_many_terms_are_summarised_at_a_terminal(command):
    _, shown = at_terminal(command)
    assert f"{len(csv_rows(output(command))):,} terms" in shown
    assert "-o terms.csv" in shown


@pytest.mark.parametrize(
    ("command", "suggestion"),
    [
        ("expnad", "'expand'"),
        ("enumerate -V 2 --basis colr", "'color'"),
        ("expand --potential phi3 -V 2 --format wolfrm", "'wolfram'"),
        ("expand --potential phi3 -V 2 --only notadpol", "'notadpole'"),
        ("dress --integrant", "--integrand"),
    ],
)
def test_a_slip_gets_a_suggestion(command, suggestion):
    assert re.search(f"(id you mean|Possible options).*{suggestion}", refusal(command))


def test_the_help_opens_with_the_papers_job_and_cuts_no_line():
    text = output("--help")
    assert "The Murua coefficients" in text.split("\n\n")[1]
    assert re.findall(r"^  (\w+)  ", text, re.MULTILINE)[:3] == ["enumerate", "omega", "convert"]
    assert "...\n" not in text.partition("\n")[2]


def test_only_a_terminal_is_told_that_descendants_are_left_out():
    assert "--descendants" in at_terminal("enumerate -V 3")[1]
    for options in ("--descendants -L 1", "-L 0"):
        assert "left out" not in at_terminal(f"enumerate -V 3 {options}")[1]
    assert run("enumerate -V 3").stderr == ""
