import subprocess
import sys

import pytest

from methods.schema.results import declare_fraction
from tests.services import ROOT


def test_one_folder_adds_a_method():
    """In a process of its own, so that no other test meets the toy."""
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.toy.plugin", "tests/toy/job.py"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_fractions_key_cannot_be_given_a_second_meaning():
    with pytest.raises(ValueError, match="already declared as “Filterable PM”"):
        declare_fraction("pm", "Soot")
