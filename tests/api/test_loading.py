"""The library loads only the subject that is used, and explains all that it exports."""

import inspect
import subprocess
import sys

import pytest

import magnus_cli as magnus

FUNCTIONS = [name for name in magnus.__all__ if inspect.isfunction(getattr(magnus, name))]


def test_the_first_omega_loads_only_the_weights_and_their_readers():
    code = "import sys, magnus_cli; magnus_cli.omega('{red: [1->2]}'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    ours = [name for name in loaded if name.startswith("magnus_cli")]
    assert len(ours) <= 90
    assert not [name for name in ours if "integrands" in name or "two_bodies" in name]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_public_function_explains_each_parameter_and_has_an_example(name):
    function = getattr(magnus, name)
    assert ">>>" in function.__doc__
    parameters = inspect.signature(function).parameters
    assert [word for word in parameters if f" {word}: " not in function.__doc__] == []
