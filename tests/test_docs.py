import re
import runpy
from pathlib import Path

import pytest

from rodal.methodologies import installed
from tests.support.projects import command, query

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_pages_are_those_that_the_definitions_give():
    for path, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run `make reference`"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []


def test_the_example_sql_gives_rows(example):
    examples = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "warehouse.md").read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples) == 5
    assert all(query(example / "warehouse", sql) for sql in examples)


def test_commands_in_the_docs_use_flags_that_exist(capsys):
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    flags = {}
    for name, rest in re.findall(r"(?:^|`)rodal ([a-z]+)([^`\n#|]*)", text, re.MULTILINE):
        flags.setdefault(name, set()).update(re.findall(r"--[a-z-]+", rest))
    assert {"run", "check", "issue"} <= flags.keys()
    listed = command(capsys, "--help")[1]
    for name, used in flags.items():
        assert f" {name} " in listed
        shown = command(capsys, name, "--help")[1]
        assert [flag for flag in used - {"--help"} if flag not in shown] == [], name


def test_no_code_outside_the_methodologies_knows_their_names():
    names = [spelling for name in installed() for spelling in (name, name.replace("-", "_"))]
    files = [
        path for top in ("rodal", "flows", "tasks", "expectations", "warehouse") for path in (ROOT / top).rglob("*.py")
    ]
    outside = [path for path in files if not {"methodologies", "examples", "moves"} & set(path.relative_to(ROOT).parts)]
    assert len(outside) > 50
    assert [(path, name) for path in outside for name in names if name in path.read_text(encoding="utf-8")] == []
