"""Rodal installed outside the checkout. Its dependencies are borrowed from this environment, so nothing is fetched."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from tests.support.programs import need

ROOT = Path(__file__).parents[1]
AT_THE_TOP = ("flows", "tasks", "expectations", "warehouse")


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the tree in which each symbolic link is a small text file, as in a clone on Windows."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("rodal", *AT_THE_TOP):
        shutil.copytree(ROOT / name, folder / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for name in AT_THE_TOP:
        (folder / "rodal" / name).unlink()
        (folder / "rodal" / name).write_text(f"../{name}")
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    shutil.copytree(source, folder / "source")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, "source", cwd=folder)
    return next(folder.glob("*.whl"))


def assert_example_runs(requirement, folder):
    run(sys.executable, "-m", "venv", "--without-pip", "tool", cwd=folder)
    python = folder / "tool" / "bin" / "python"
    (next((folder / "tool").glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed")
    run(python, "-m", "pip", "install", *offline, requirement, cwd=folder)
    assert run(python, "-c", "import rodal.flows as f; print(f.__file__)", cwd=folder).startswith(str(folder))
    rodal = python.with_name("rodal")
    run(rodal, "init", "example", "--example", cwd=folder)
    printed = run(rodal, "run", "example", "--direct", "--reports", "--format", "csv", cwd=folder)
    assert len({line.split(",")[0] for line in printed.splitlines()[1:]}) == 5
    assert len(list((folder / "rodal-warehouse" / "reports").glob("*/workbook.xlsx"))) == 5


def test_the_wheel_holds_every_file_of_the_tree(source, wheel):
    expected = {
        (Path("rodal") if top != "rodal" else Path()) / path.relative_to(source)
        for top in ("rodal", *AT_THE_TOP)
        for path in (source / top).rglob("*")
        if path.is_file() and not (path.parent == source / "rodal" and path.name in AT_THE_TOP)
    }
    packed = {Path(name) for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    assert packed == expected


def test_the_example_runs_from_a_wheel(wheel, tmp_path):
    assert_example_runs(wheel, tmp_path)


def test_the_example_runs_from_a_git_url(source, tmp_path):
    git, repository = need("git"), shutil.copytree(source, tmp_path / "repository")
    run(git, "init", "--quiet", cwd=repository)
    run(git, "add", ".", cwd=repository)
    run(git, "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All", cwd=repository)
    assert_example_runs(f"git+{repository.as_uri()}", tmp_path)
