"""What release 0.1.0 computed and issued, under edition 2 of the rules. `tests/ledger/pines.py` has the arithmetic."""

import hashlib
import json
import os
import shutil
import zipfile
from datetime import date
from pathlib import Path

import pytest

from rodal.warehouse import writing
from tests.ledger.pines import write_pines
from tests.ledger.planted import Planted, finding
from tests.ledger.test_verify import double
from tests.moves.running import as_released
from tests.support.office import Office
from tests.support.projects import configure, copy_case

NEXT_YEAR = date.today().year + 1
FIELD_CASES = Path(__file__).parents[1] / "safeguards" / "cases"


@pytest.fixture(scope="module")
def left_by_the_release(release, tmp_path_factory):
    office = Office(tmp_path_factory.mktemp("left"), None)
    write_pines(office, "p", {2022: 50, 2023: 55}, [{"registry_id": "F-1"}])
    write_pines(office, "early", {NEXT_YEAR: 50}, [{"contract_id": "E"}])
    copy_case("ifm-option-b", office.portfolio)
    # Edition 2 credits less of the first one's soil, and sees that the second burnt after its campaign.
    for name, case in (("soil", "arr-soil-from-planting"), ("burnt", "retire-after-fire")):
        configure(shutil.copytree(FIELD_CASES / case / "portfolio", office.portfolio / name), id=name)
    shutil.copytree(FIELD_CASES / "eco-late-land" / "portfolio", office.portfolio / "late")  # and none of this one
    lines = (
        f"run portfolio --direct --as-of {NEXT_YEAR + 20}-01-01",
        *(f"issue {words} --accept-warnings --as-of 2100-01-01" for words in ("p 2022", f"early {NEXT_YEAR}")),
        "issue ifm-option-b 2029 --accept-warnings --as-of 2100-01-01",
        "issue burnt 2022 --accept-warnings",
        "issue eco-late-land 2024 --accept-warnings",
        "retire p 10 --beneficiary Buyer --reference INV-7",
        "retire p 20 --beneficiary Buyer --reference inv-7",
        "export p --out p.zip",
    )
    as_released(release, office.folder, *(f"{line} --warehouse warehouse" for line in lines))
    return office.folder


@pytest.fixture
def office(left_by_the_release, tmp_path, capsys):
    return Office(tmp_path, capsys, like=left_by_the_release)


def stored_table(office, table):
    return next(office.warehouse.runs.glob(f"000001-*/{table}/*.parquet"))


def test_its_issuances_verify_and_rebuild_whatever_todays_rules_say(office, monkeypatch):
    planted = Planted(monkeypatch)
    planted.findings = [finding()]
    expected = (
        "edition 1 of the rules, at 1100.00 tCO2e. Edition 2 would give 1100.00. It would hold the period: planted"
    )
    said = office("verify")
    assert expected in said and "0 issuance(s) and adjustment(s) replayed, and 5 of an earlier edition" in said
    assert json.loads(office.warehouse.format_file.read_text()) == {"format_version": 2}
    assert {row["edition"] for row in office.query("from issuances")} == {1}
    planted.findings = [finding(severity="error")]
    assert "Edition 2 would give no figure: trees.csv: Too good" in office("verify")
    shutil.rmtree(office.warehouse.folder)
    office("rebuild", office.folder / "p.zip")
    assert "would give no figure" in office.told and "agree with the ledger" in office.told


def test_a_result_that_was_edited_before_the_migration_is_caught(office):
    edits = {"periods": "net_tco2e", "contract_credits": "net_tco2e", "credit_terms": "tco2e"}
    edits |= {"stratum_stocks": "stock_tco2e", "plot_stocks": "stock_tco2e_ha", "stock_changes": "change_tco2e"}
    for table, column in edits.items():
        double(stored_table(office, table), column)
    said = office("verify", status=1)
    assert "results of period 2022 are not those that the ledger took" in said
    assert all(f"table {table} does not add up" in said for table in edits.keys() - {"periods"})


def test_any_result_that_is_edited_after_the_migration_is_caught(office):
    office("balances")
    double(stored_table(office, "tree_stocks"), "dbh_cm")
    assert "/tree_stocks/" in office("verify", "--quick", status=1)
    next(office.warehouse.runs.glob("*/SHA256SUMS")).unlink()
    assert "SHA256SUMS is missing" in office("verify", "--quick", status=1)


def test_an_archived_result_that_was_edited_and_hashed_anew_is_caught(office):
    unpacked = office.folder / "unpacked"
    zipfile.ZipFile(office.folder / "p.zip").extractall(unpacked)
    double(unpacked / "results/credits.parquet", "net_tco2e")
    files = [path for path in unpacked.rglob("*") if path.is_file() and path.name != "SHA256SUMS"]
    lines = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(unpacked)}\n" for path in files)
    (unpacked / "SHA256SUMS").write_text("".join(lines))
    shutil.rmtree(office.warehouse.folder)
    said = office("rebuild", shutil.make_archive(office.folder / "edited", "zip", unpacked), status=1)
    assert "not those that the ledger took" in said and "credits.csv is not the table" in said


def test_format_1_opens_verifies_and_exports_on_read_only_media(office, monkeypatch):
    def refuse(*_):
        raise OSError(30, "Read-only file system")

    monkeypatch.setattr(writing, "locked", refuse)
    monkeypatch.setattr(os, "access", lambda path, mode, **_: mode != os.W_OK)
    before = office.files()
    assert "sound" in office("verify")
    assert office.query("from waivers") == [] and office.query("from findings where not waived")
    assert office.balances("p")["retired"] == 30
    office("export", "p", "--out", office.folder / "again.zip")
    assert office.files() == before


def test_its_results_are_issued_only_if_todays_rules_hold_nothing_and_give_no_less(office, monkeypatch):
    (period,) = (row["period"] for row in office.query("from periods where project_id = 'soil' and position = 1"))
    said = office.issue(period, "--as-of", "2100-01-01", project="soil", status=1)
    assert "credit(s), not" in said and "Run it again" in said
    planted = Planted(monkeypatch)
    for severity, words in (("hold", "period 2023 is held"), ("error", "its inputs have errors")):
        planted.findings = [finding(severity=severity)]
        assert words in office.issue("2023", project="p", status=1)
    planted.findings = []
    office.issue("2023", project="p")
    assert [row["edition"] for row in office.query("from issuances where project_id = 'p'")] == [1, 1]
    office("verify")


def test_recalculating_names_the_edition_and_adjusting_records_it(office):
    write_pines(office, "p", {2022: 51, 2023: 55}, [{"registry_id": "F-1"}])
    for name in ("early", "ifm-option-b", "late"):  # Their dates have not come yet, or their figures fall.
        shutil.rmtree(office.portfolio / name)
    said = office.recalculate()
    assert "The rules went from edition 1 to edition 2" in said and "Parameter" not in said
    office.adjust("--accept-warnings", project="p")
    assert office.query("select whole, edition from issuances where project_id = 'p'") == [
        {"whole": 1144, "edition": 2}
    ]
    office("verify")


def test_its_ledger_gets_the_safeguards_of_retiring(office):
    for quantity, reference, status in ((10, "INV-7", 0), (20, "inv-7", 0), (20, "Inv 7", 0), (30, "inv-7", 1)):
        office("retire", "p", quantity, "--beneficiary", "Buyer", "--reference", reference, status=status)
    assert office.balances("p")["retired"] == 30
    assert office.query("select issued_early from issuances where project_id = 'early'") == [{"issued_early": True}]
    assert "cannot be retired until it ends" in office.retire(1, "A", project="early", status=1)
    assert "can retire 0 credit(s)" in office.retire(1, "A", project="burnt", status=1)
    assert "Run it again" in office.retire(1, "A", project="eco-late-land", status=1)
    office.retire(1, "A", project="p")


def test_its_stems_and_its_land_are_not_credited_again(office):
    write_pines(office, "copy", {2022: 50}, [{"contract_id": "Z"}])
    heir = {"contract_id": "B", "registry_id": "f1", "start_date": "2023-01-01", "initial_stock_tco2e_ha": 100}
    write_pines(office, "heir", {2024: 60}, [heir])
    for name in ("copy", "heir"):
        office("run", office.portfolio / name, "--direct")
    assert "were issued in period 2022 of" in office.issue("2022", project="copy", status=1)
    assert "110.0 tCO2e/ha under A, and B opens at 100.0" in office.issue("2024", project="heir", status=1)


def test_its_next_issuance_fixes_the_values_that_it_did_not_know(office):
    name, later = "ifm-option-b", ("--as-of", "2100-01-01")
    office("run", office.portfolio / name, "--direct", *later)
    office.issue("2034", *later, project=name)
    lines = [json.loads(line)["transaction"] for line in office.warehouse.ledger.read_text().splitlines()]
    first, second = (line["evidence"]["fixed_values"] for line in lines if line["project_id"] == name)
    assert list(first) == ["cap_tco2e"] and "cap_tco2e_ha.open pine" in second
    assert second["cap_tco2e"] == first["cap_tco2e"]
    office("verify")
    office("export", name, "--out", office.folder / "ifm.zip")
    manifest = json.loads(zipfile.ZipFile(office.folder / "ifm.zip").read("manifest.json"))
    assert [run["fixed_values"] for run in manifest["calculations"]] == [first, {}]
