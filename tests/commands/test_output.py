"""Where results go, and what their names promise."""

import subprocess
from pathlib import Path

import pytest
from helpers.shell import MAGNUS, output, refusal


def test_omegadata_requests():
    assert "empty" in refusal("enumerate -V 3 -L 1 --exact --basis bw --no-cuts --format omegadata")
    for name in ("BW_V3_L0.m", "CL_V4_L0.m", "CL_V3_L1.m.gz"):
        assert "the name stands for" in refusal(f"enumerate -V 3 -L 0 --exact -o {name}")
        assert "the name stands for" in refusal(
            f"convert --to color -o {name}", stdin=output("enumerate -V 3 -L 0 --exact")
        )
    assert not list(Path().iterdir())


@pytest.mark.parametrize("command", ["enumerate -V 2", "expand --potential phi3 -V 1"])
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_standard_output_by_name_keeps_a_log_whole(command, name):
    subprocess.run(
        f"(echo before; {' '.join(MAGNUS)} {command} -o {name}; echo after) > log", shell=True
    )
    assert Path("log").read_text() == f"before\n{output(command)}after\n"
