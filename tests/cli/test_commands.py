import csv
import io
import json
import subprocess
import sys

import openpyxl
import pytest

import rodal
from tests.examples.test_example import METHODOLOGIES
from tests.support.projects import command, copy_case, edit_rows, read_rows


@pytest.fixture
def faulty(tmp_path):
    folder = copy_case("ucc-temporary", tmp_path / "portfolio")

    def spoil(rows):
        rows[0]["dbh_cm"] = "1840"
        rows[5]["status"] = "=1+1<script>"

    edit_rows(folder / "trees.csv", spoil)
    return folder


def test_check_names_the_rule_and_the_row_and_writes_nothing(faulty, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = sorted(tmp_path.rglob("*"))
    status, printed, said = command(capsys, "check", faulty)
    assert status == 1
    assert printed.startswith("error: ucc-temporary · out_of_range · trees.csv, row 2: dbh_cm is 1840 cm")
    assert "2 error(s)" in said
    assert sorted(tmp_path.rglob("*")) == before


def test_check_speaks_spanish_and_json(faulty, capsys):
    _, printed, _ = command(capsys, "check", faulty, "--lang", "es", "--format", "json")
    first = json.loads(printed)[0]
    assert (first["severity"], first["row"], first["column"], first["value"]) == ("error", 2, "dbh_cm", "1840")
    assert first["message"].startswith("trees.csv, fila 2: dbh_cm es 1840 cm")


def test_the_crews_workbook_and_the_data_docs_keep_text_as_text(faulty, tmp_path, capsys):
    command(capsys, "check", faulty, "--workbook", tmp_path / "crew.xlsx", "--data-docs", tmp_path / "docs")
    sheet = openpyxl.load_workbook(tmp_path / "crew.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["G"][1:3]] == [("1840", "s"), ("=1+1<script>", "s")]
    assert (tmp_path / "docs" / "index.html").exists()
    (page,) = (tmp_path / "docs" / "validations").rglob("*.html")
    html = page.read_text(encoding="utf-8")
    assert "out_of_range" in html
    assert "dbh_cm is 1840 cm" in html
    assert "1+1<script>" not in html


def test_run_prints_credits_by_vintage_and_exits_1_for_a_blocked_project(faulty, tmp_path, capsys):
    good = copy_case("ucc-permanent", faulty.parent)
    words = ("run", faulty.parent, "--direct", "--warehouse", tmp_path / "w", "--format", "csv")
    status, printed, said = command(capsys, *words)
    assert status == 1
    assert "ucc-temporary is blocked" in said
    assert "trees.csv, row 2" in said
    expected = sum(
        float(r["net_tco2e"]) for r in read_rows(good / "expected" / "credits.csv") if r["vintage"] == "2023"
    )
    (row,) = (row for row in csv.DictReader(io.StringIO(printed)) if row["vintage"] == "2023")
    assert float(row["net_tco2e"]) == pytest.approx(expected)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("methodology", METHODOLOGIES)
def test_a_new_project_reads_back_and_lacks_only_its_data(methodology, language, tmp_path, capsys):
    assert command(capsys, "init", tmp_path / "Mi proyecto", "--methodology", methodology, "--lang", language)[0] == 0
    errors = [finding for finding in rodal.check(tmp_path / "Mi proyecto") if finding.severity == "error"]
    assert {finding.project_id for finding in errors} == {"mi-proyecto"}
    assert "no_contracts" in {finding.rule for finding in errors}
    assert not {"internal_error", "missing_column", "unknown_setting"} & {finding.rule for finding in errors}


def test_init_overwrites_nothing(faulty, capsys):
    before = (faulty / "project.yaml").read_bytes()
    status, _, said = command(capsys, "init", faulty)
    assert (status, (faulty / "project.yaml").read_bytes()) == (1, before)
    assert "already holds files" in said


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["nonsense"], 2, "nonsense"),
        (["run"], 2, "PORTFOLIO"),
        (["run", ".", "--as-of", "yesterday"], 2, "yesterday"),
        (["run", ".", "--direct", "--dask", "local"], 2, "--direct"),
        (["run", "nowhere", "--direct"], 1, "no project.yaml in"),
        (["init", "new", "--methodology", "bcr-ar"], 2, "Did you mean bcr-arr"),
        (["query", "select 1"], 1, "no warehouse"),
        (["--help", "--lang", "fr"], 2, "en or es"),
    ],
)
def test_refusals_have_their_status_and_no_traceback(words, status, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found, _, said = command(capsys, *words)
    assert found == status
    assert cause in said
    assert "Traceback" not in said
    assert not list(tmp_path.iterdir())


def test_query_cannot_write_and_explains_bad_sql(example, capsys):
    for sql, cause in (("delete from credits", "read-only"), ("select nope from credits", "nope")):
        status, _, said = command(capsys, "query", sql, "--warehouse", example / "warehouse")
        assert status == 1
        assert cause in said


@pytest.mark.parametrize(
    ("words", "locale", "expected"),
    [
        ([], "C", "Compute a portfolio's credits"),
        (["--lang", "es"], "C", "Calcula los créditos"),
        ([], "es_CR.UTF-8", "Calcula los créditos"),
    ],
)
def test_help_follows_the_flag_or_the_locale(words, locale, expected):
    done = subprocess.run([sys.executable, "-m", "rodal", "--help", *words], env={"LANG": locale}, capture_output=True)
    assert expected in done.stdout.decode()


@pytest.mark.parametrize("words", [["--help"], ["query", "select count(*) from credits"]])
def test_quick_commands_import_nothing_heavy(words, example):
    script = (
        f"import sys; from rodal.cli import main; assert main({words!r}) == 0;"
        "assert not {'pandas', 'prefect', 'great_expectations', 'scipy'} & set(sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], env={"RODAL_WAREHOUSE": str(example / "warehouse")}, capture_output=True
    )
    assert done.returncode == 0, done.stderr
