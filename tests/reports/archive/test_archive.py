import csv
import hashlib
import io
import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import PurePosixPath

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rodal
from rodal.cli import main
from rodal.reports.archive import export_project
from rodal.reports.archive.comparison import table_difference
from rodal.reports.archive.format import csv_bytes
from rodal.reports.archive.inputs import place_inputs
from rodal.warehouse.journal.records import StoredInput
from rodal.warehouse.layout import Warehouse
from tests.reports.made_up import each_row
from tests.reports.workbook.spreadsheets import values
from tests.support.projects import (
    CASES,
    assert_matches_expected,
    command,
    configure,
    copy_case,
    edit_rows,
    query,
    read_rows,
)
from tests.support.servers import http_server

SECRET = "made-up-signature-9f2"


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def repacked(files, path, sign=False):
    if sign:
        listed = (f"{hashlib.sha256(data).hexdigest()}  {n}\n" for n, data in files.items() if n != "SHA256SUMS")
        files = files | {"SHA256SUMS": "".join(listed).encode()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def exported(warehouse, project_id, folder):
    export_project(Warehouse.at(warehouse), project_id, folder / "evidence.zip", "en")
    return folder / "evidence.zip"


@pytest.fixture(scope="module")
def archive(warehouse, tmp_path_factory):
    return exported(warehouse, "ucc-temporary", tmp_path_factory.mktemp("archive"))


def test_it_holds_the_evidence_under_checksums_and_no_other_projects(archive):
    files = contents(archive)
    listed = dict(reversed(line.split("  ", 1)) for line in files.pop("SHA256SUMS").decode().splitlines())
    assert listed == {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    assert files["project/trees.csv"] == (CASES / "ucc/ucc-temporary/trees.csv").read_bytes()
    assert files["reports/report.pdf"].startswith(b"%PDF")
    assert {"README.txt", "reports/workbook.xlsx", "results/parameters.csv", "ledger/ledger.csv"} <= set(files)
    tables = [pq.read_table(io.BytesIO(data)) for name, data in files.items() if name.endswith(".parquet")]
    assert {project for table in tables for project in table["project_id"].to_pylist()} == {"ucc-temporary"}


def test_the_unzipped_project_runs(archive, tmp_path):
    shutil.unpack_archive(archive, tmp_path)
    assert "rodal run project" in (tmp_path / "README.txt").read_text(encoding="utf-8")
    assert rodal.run(tmp_path / "project", tmp_path / "warehouse", direct=True).ok
    assert_matches_expected(tmp_path / "warehouse", CASES / "ucc/ucc-temporary")


@pytest.mark.parametrize("project_id", ["arr-permanent", "wetland", "ihobe-holm-oak", "hostile", "unmeasured"])
def test_every_methodology_rebuilds(warehouse, tmp_path, capsys, project_id):
    status, out, _ = command(capsys, "export", project_id, "--out", tmp_path / "new/a.zip", "--warehouse", warehouse)
    assert (status, out.split()[0]) == (0, hashlib.sha256((tmp_path / "new/a.zip").read_bytes()).hexdigest())
    status, out, _ = command(capsys, "rebuild", tmp_path / "new/a.zip", "--format", "json")
    net = sum(row["net_tco2e"] for row in query(warehouse, f"from credits where project_id = '{project_id}'"))
    assert (status, json.loads(out)[0]["net_tco2e"]) == (0, pytest.approx(net))


def test_it_rebuilds_without_its_database_url_and_outside_file_and_holds_no_secret(tmp_path, capsys, monkeypatch):
    home = tmp_path / "home"
    project, served = copy_case("ucc-temporary", home), home / "served"
    served.mkdir()
    shutil.move(project / "trees.csv", served)
    shutil.move(project / "contracts.csv", served)
    shutil.move(project / "fuel.csv", home)
    plots = read_rows(project / "plots.csv")
    (project / "plots.csv").unlink()
    with closing(sqlite3.connect(home / "field.db")) as database, database:
        database.execute(f"create table plots ({', '.join(plots[0])})")
        database.executemany(f"insert into plots values (:{', :'.join(plots[0])})", plots)
    monkeypatch.setenv("FIELD_TOKEN", SECRET)
    with http_server(served) as server:
        sources = {
            "trees": {"path": f"{server.url}/trees.csv?token={SECRET}"},
            "contracts": {"path": f"{server.url}/contracts.csv?token=${{FIELD_TOKEN}}"},
            "plots": {"database": f"sqlite:///{home / 'field.db'}", "query": "select * from plots"},
            "fuel": {"path": "../fuel.csv"},
        }
        configure(project, sources=sources)
        assert rodal.run(project, home / "warehouse", direct=True).ok
    path = exported(home / "warehouse", "ucc-temporary", tmp_path)
    shutil.rmtree(home)
    monkeypatch.delenv("FIELD_TOKEN")

    files = contents(path)
    files |= {f"in the workbook: {n}": data for n, data in contents(io.BytesIO(files["reports/workbook.xlsx"])).items()}
    assert not [name for name, data in files.items() if SECRET in name or SECRET.encode() in data]
    assert b"rodal run project" not in files["README.txt"]
    assert command(capsys, "rebuild", path, "--warehouse", tmp_path / "new")[0] == 0
    assert_matches_expected(tmp_path / "new", CASES / "ucc/ucc-temporary")
    assert command(capsys, "rebuild", exported(tmp_path / "new", "ucc-temporary", tmp_path))[0] == 0
    status, _, err = command(capsys, "rebuild", path, "--warehouse", tmp_path / "new")
    assert (status, "already holds results" in err) == (1, True)


def test_an_issued_period_comes_with_what_it_was_frozen_from(tmp_path, capsys):
    project, warehouse = copy_case("ifm-option-a", tmp_path), tmp_path / "warehouse"
    original = (project / "trees.csv").read_bytes()
    rodal.run(project, warehouse, direct=True, as_of="2030-06-01")
    issuing = ["issue", "ifm-option-a", "2029", "--accept-warnings", "--as-of", "2030-06-01"]
    assert main([*issuing, "--warehouse", str(warehouse)]) == 0
    each_row(project / "trees.csv", lambda row: row["dbh_cm"] and {"dbh_cm": float(row["dbh_cm"]) * 1.05})
    # Another growth table would give another cap, had the issuance not fixed it.
    edit_rows(project / "growth.csv", lambda rows: [row for row in rows if int(row["year"]) <= 25])
    assert rodal.run(project, warehouse, direct=True).ok
    (issuance,) = query(warehouse, "from issuances")

    path = exported(warehouse, "ifm-option-a", tmp_path)
    files = contents(path)
    assert files[f"issued/{issuance['run_id']}/project/trees.csv"] == original != files["project/trees.csv"]
    assert files["ledger/ledger.jsonl"] == (warehouse / "ledger.jsonl").read_bytes()
    frozen = next(name for name in files if name.startswith("reports/2029") and name.endswith("xlsx"))
    (tmp_path / "frozen.xlsx").write_bytes(files[frozen])
    net = next(row for row in values(tmp_path / "frozen.xlsx")["Summary"] if row[0] == "Net")[1]
    assert net == pytest.approx(issuance["net_tco2e"])
    capsys.readouterr()
    status, out, _ = command(capsys, "rebuild", path, "--format", "json")
    assert (status, [run["posted_periods"] for run in json.loads(out)]) == (0, ["", "2029"])
    assert json.loads(out)[1]["net_tco2e"] == pytest.approx(issuance["net_tco2e"])
    assert (
        f"= {issuance['net_tco2e']:.2f} tCO2e" in command(capsys, "explain", *issuing[1:3], "--warehouse", warehouse)[1]
    )

    # A ledger that claims more than the frozen inputs give.
    line = files["ledger/ledger.jsonl"].replace(repr(issuance["net_tco2e"]).encode(), b"9999.5")
    status, _, err = command(capsys, "rebuild", repacked(files | {"ledger/ledger.jsonl": line}, path, sign=True))
    assert (status, "ledger.jsonl" in err) == (1, True)


def more_credits(files):
    table = pq.read_table(io.BytesIO(files["results/credits.parquet"]))
    nets = pa.array([net + 1 for net in table["net_tco2e"].to_pylist()])
    table, content = table.set_column(table.column_names.index("net_tco2e"), "net_tco2e", nets), io.BytesIO()
    pq.write_table(table, content)
    return files | {"results/credits.parquet": content.getvalue(), "results/credits.csv": csv_bytes(table)}


def without(unwanted):
    return lambda files: {name: data for name, data in files.items() if name != unwanted}


def replacing(name, old, new):
    return lambda files: files | {name: files[name].replace(old, new, 1)}


@pytest.mark.parametrize(
    ("change", "sign", "named"),
    [
        (replacing("project/trees.csv", b"alive", b"dead"), False, "project/trees.csv"),
        (replacing("project/trees.csv", b"alive", b"dead"), True, "project/trees.csv"),
        (without("reports/report.pdf"), False, "reports/report.pdf"),
        (lambda files: files | {"../extra.txt": b"x"}, False, "../extra.txt"),
        (without("SHA256SUMS"), False, "SHA256SUMS"),
        (without("results/credits.parquet"), True, "results/credits.parquet"),
        (more_credits, True, "credits.net_tco2e differs"),
        (replacing("results/credits.csv", b",2024,", b",2024,1"), True, "results/credits.csv"),
        (replacing("manifest.json", b'"format_version": 2', b'"format_version": 99'), True, "Upgrade Rodal"),
        (replacing("manifest.json", b"{", b"["), True, "manifest.json"),
    ],
)
def test_an_altered_archive_fails_and_says_where(archive, tmp_path, capsys, change, sign, named):
    status, _, err = command(capsys, "rebuild", repacked(change(contents(archive)), tmp_path / "a.zip", sign))
    assert (status, named in err, "Rodal failed" in err) == (1, True, False), err


def test_what_is_no_archive_is_refused(archive, tmp_path, capsys):
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:5000])
    for path in (tmp_path / "cut.zip", tmp_path / "absent.zip", tmp_path):
        status, _, err = command(capsys, "rebuild", path, "--warehouse", tmp_path / "new")
        assert (status, "cannot be read as an evidence archive" in err) == (1, True)
    assert not (tmp_path / "new").exists()


def test_a_failed_export_leaves_the_earlier_file(warehouse, tmp_path, capsys):
    copy, out = shutil.copytree(warehouse, tmp_path / "warehouse"), tmp_path / "out/a.zip"
    (stored,) = query(copy, "from input_files where project_id = 'wetland' and file = 'soils.csv'")
    (copy / "inputs" / stored["sha256"][:2] / stored["sha256"]).write_bytes(b"edited")
    out.parent.mkdir()
    out.write_bytes(b"earlier")
    status, _, err = command(capsys, "export", "wetland", "--out", out, "--warehouse", copy)
    assert (status, "soils.csv" in err, out.read_bytes(), list(out.parent.iterdir())) == (1, True, b"earlier", [out])
    assert command(capsys, "export", "wetland", "--out", copy / "warehouse.duckdb", "--warehouse", copy)[0] == 2


def test_no_input_is_unzipped_outside_its_folder_or_over_another():
    names = ["../up.csv", "/etc/x.csv", "C:/x.csv", "a\\..\\b.csv", "~/x.csv", "con.csv", "a\nb.csv", "s3://b/k.csv"]
    names += ["trees/Año 1.csv", "trees/AÑO 1.csv"]
    inputs = [
        StoredInput(input_table="trees", file=name, sha256=f"{n:x}" * 64, size_bytes=1, source_index=None)
        for n, name in enumerate(names)
    ]
    paths = [placed.path for placed in place_inputs(inputs, "")]
    assert len({path.casefold() for path in paths}) == len(names)
    assert [path for path in paths if path.startswith("project/")] == ["project/trees/Año 1.csv"]
    assert all(len(PurePosixPath(path).parts) == 3 and not set(path) & set("\\:\n") for path in paths)


def test_text_in_a_csv_does_not_run_in_a_spreadsheet():
    table = pa.table({"text": ["=1+1", " @x", "-2+3", "-3.5", "007", None], "number": [-1.5] * 6})
    rows = list(csv.DictReader(io.StringIO(csv_bytes(table).decode())))
    assert [row["text"] for row in rows] == ["'=1+1", "' @x", "'-2+3", "-3.5", "007", ""]
    assert {row["number"] for row in rows} == {"-1.5"}


@pytest.mark.parametrize(
    ("formula", "inputs", "passes"),
    [
        ("b * a", '{"b": 3, "a": 2}', True),
        ("a * b", '{"b": 3, "a": 2}', True),
        ("b + a", '{"b": 3, "a": 2}', False),
        ("a * b", '{"a": 1, "b": 6}', False),
        ("b * c", '{"b": 3, "a": 2}', False),
        ("b * a", "[]", False),
        (None, None, False),
    ],
)
def test_a_formula_in_other_words_passes_only_if_it_gives_its_amount(formula, inputs, passes):
    rebuilt = pa.table({"tco2e": [6.0], "formula": ["a * b"], "inputs": ['{"a": 2, "b": 3}']})
    archived = pa.table({"tco2e": [6.0], "formula": [formula], "inputs": [inputs]}, rebuilt.schema)
    assert (table_difference("events", archived, rebuilt) is None) == passes
