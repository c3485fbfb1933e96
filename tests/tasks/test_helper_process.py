"""How a helper process ends."""

import subprocess
import sys

import psutil
import pytest

from rodal.core.errors import RodalError
from rodal.tasks.runners.helper_process import Helper
from tests.support.prefect_server import eventually

PARENT = "from rodal.tasks.runners.helper_process import Helper; helper = Helper(); print(flush=True); input()"


def test_a_helper_that_is_killed_gives_a_sentence():
    helper = Helper()
    helper.dismiss()
    with pytest.raises(RodalError, match="ended unexpectedly"):
        helper.wait_until_ready()


def test_a_helper_ends_when_its_parent_is_killed():
    def ended():
        try:
            return helper.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    with psutil.Popen([sys.executable, "-P", "-c", PARENT], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        (helper,) = parent.children()
        parent.kill()
    eventually(ended, "the helper to end")
