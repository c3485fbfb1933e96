"""Running commands with a released source tree."""

import os
import subprocess
import sys

# It imports by the release's own paths, and stops if anything else answers to them.
AS_RELEASED = """
import os, sys, rodal
from rodal.cli import main
assert rodal.__file__.startswith(os.environ["PYTHONPATH"]), rodal.__file__
for line in sys.stdin:
    assert main(line.split()) == 0, line
"""


def as_released(release, folder, *lines):
    done = subprocess.run(
        [sys.executable, "-P", "-c", AS_RELEASED],
        input="\n".join(lines),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(release)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
