"""A program written against release 2 (ff0b451) still runs."""

import runpy

from tests.compatibility.test_release_1 import HERE


def test_a_script_that_uses_every_public_name_command_and_flag_runs(qapp, tmp_path, capsys):
    runpy.run_path(str(HERE / "release_2_script.py"))["main"](tmp_path)
    assert capsys.readouterr().out.endswith("All of release 2's names work.\n")
