"""What some tests need from outside Python. A lack skips the test, except under CI, where it fails."""

import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest


def _lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what}, and CI skips nothing")
    pytest.skip(what)


def need(*names):
    """The path of the first of these programs that is installed."""
    debian_postgres = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    search_path = os.pathsep.join([*map(str, debian_postgres), os.environ.get("PATH", "")])
    for name in names:
        if found := shutil.which(name, path=search_path):
            return found
    return _lacking(f"{names[0]} is not installed")


def real_data():
    """Other people's inventories, which the repository holds no copy of."""
    folder = os.environ.get("RODAL_REAL_DATA")
    if folder and Path(folder).is_dir():
        return Path(folder)
    return _lacking("RODAL_REAL_DATA does not name the folder of real inventories")


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def released_tree(commit, folder):
    """Unpack a released commit of this repository into a new folder."""
    archive = subprocess.run([need("git"), "archive", commit], cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        return _lacking(f"this copy of the repository lacks the released commit {commit}")
    folder.mkdir()
    subprocess.run([need("tar"), "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder
