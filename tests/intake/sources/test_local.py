import os
import subprocess
import sys
import unicodedata

import pytest


@pytest.mark.parametrize("name", ["trees.csv", "Trees.XLSX", "TREES.parquet", "trees.txt", "trees.csv.csv"])
def test_the_usual_file(project, name):
    project.write(name, "trees.old.csv", "trees-2.csv", "trees.pdf", "~$trees.xlsx", ".trees.csv", "other/trees.csv")
    (file,) = project.pull()
    assert (file.name, file.path.read_text(), file.source_index) == (name, name, None)


def test_the_usual_folder(project):
    clutter = ("~$a.xlsx", ".~lock.a.ods#", "._a.csv", "photo.jpg", "LÉAME.txt", ".git/x.csv", "__MACOSX/a.csv")
    project.write("trees/b.csv", "trees/a.XLS", "trees/2027/c.tsv", *(f"trees/{name}" for name in clutter))
    assert project.names() == ["trees/2027/c.tsv", "trees/a.XLS", "trees/b.csv"]


def test_an_absent_table(project):
    project.write("trees/.keep")
    assert project.pull() == []
    assert project.refusal(sheet="Datos").rule == "missing_file"


def test_settings_alone_apply_to_the_usual_file(project):
    project.write("trees.csv", "late.csv")
    files = project.pull({"decimal": ","}, {"path": "late.csv"})
    assert [(file.name, file.source_index) for file in files] == [("trees.csv", 0), ("late.csv", 1)]


@pytest.mark.parametrize(("other", "shown"), [("trees.xlsx", "trees.xlsx"), ("trees/a.csv", "trees/")])
def test_a_table_in_two_places_names_both(project, other, shown):
    project.write("trees.csv", other)
    assert f"trees.csv, {shown}" in project.refusal().problem.es
    assert project.names(path="trees.csv") == ["trees.csv"]


@pytest.mark.parametrize("name", ["trees.xlsm", "trees.csv.gz", "trees/a.xlsb"])
def test_a_table_in_another_format_is_not_passed_over(project, name):
    project.write(name)
    assert project.names() == [name]


@pytest.mark.parametrize(
    ("path", "names"),
    [
        ("field/*.xlsx", ["field/B.XLSX", "field/a.xlsx"]),
        ("./field/*", ["field/B.XLSX", "field/a.xlsx", "field/año [1].csv"]),
        ("*/**/c.csv", ["field/deep/c.csv"]),
        ("field/deep/", ["field/deep/c.csv"]),
        ("FIELD\\A.xlsx", ["field/a.xlsx"]),
        ("field/año [1].csv", ["field/año [1].csv"]),
        (unicodedata.normalize("NFD", "field/añ*.csv"), ["field/año [1].csv"]),
        ("../shared.csv", ["../shared.csv"]),
    ],
)
def test_a_named_path(project, path, names):
    inside = ("a.xlsx", "B.XLSX", "~$a.xlsx", "año [1].csv", "map.pdf", "deep/c.csv")
    project.write("../shared.csv", *(f"field/{name}" for name in inside))
    assert list(map(str.lower, project.names(path=path))) == list(map(str.lower, names))


def test_a_variable_in_a_path_stays_a_variable_in_the_name(project, monkeypatch):
    project.write("../drive/a.csv")
    monkeypatch.setenv("DRIVE", str(project.folder.parent / "drive"))
    assert project.names(path="${DRIVE}/*.csv") == ["${DRIVE}/a.csv"]


@pytest.mark.parametrize("path", ["none.csv", "none/*.csv", "*.xlsx", "a.csv/b.csv", "x" * 300 + ".csv", "~none.csv"])
def test_a_path_that_names_nothing(project, path):
    project.write("a.csv")
    finding = project.refusal(path=path)
    assert (finding.rule, finding.file) == ("missing_file", path)


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_links_and_pipes_neither_hang_nor_vanish(project):
    (project.folder / "trees.csv").symlink_to("unplugged-drive.csv")
    assert project.refusal().rule == "missing_file"
    os.mkfifo(project.folder / "pipe.csv")
    assert project.refusal(path="pipe.csv").rule == "missing_file"
    project.write("loop/a.csv")
    (project.folder / "loop/again").symlink_to(".")
    assert "link" in project.refusal(path="loop").problem.en


def test_a_file_read_twice_in_one_way_is_refused(project):
    project.write("a.xlsx")
    assert project.refusal({"path": "a.xlsx"}, {"path": "*.xlsx"}).rule == "ambiguous_table"
    assert len(project.pull({"path": "a.xlsx", "sheet": "1"}, {"path": "a.xlsx", "sheet": "2"})) == 2


@pytest.mark.parametrize(
    ("name", "most_bytes", "words"),
    [("trees.csv", 8 * 2**30, "8 GiB. Split it, or raise file_bytes"), ("trees.ods", 200 * 2**20, "200 MiB")],
)
def test_a_file_over_its_limit_is_refused_before_it_is_copied(project, name, most_bytes, words):
    project.write(name)
    os.truncate(project.folder / name, most_bytes + 1)
    assert words in project.refusal().problem.en
    assert project.stored() == []


def test_a_file_at_its_limit_is_taken(project):
    project.write("trees.csv", content=b"x" * 1024)
    assert project.names(limits={"file_bytes": "1 KiB"}) == ["trees.csv"]


def test_local_files_load_no_remote_library():
    script = "import sys, rodal.intake.sources, rodal.intake.literal_secrets; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"fsspec", "sqlalchemy", "pyarrow", "tenacity", "prefect"} & set(loaded)
