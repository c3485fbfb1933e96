import zipfile

import pyarrow.parquet as pq

from tests.ledger.pines import write_pines
from tests.ledger.planted import finding
from tests.support.office import PROJECT
from tests.support.projects import copy_case


def waive(office, rule="planted", *words, status=0):
    return office("waive", PROJECT, rule, "--reason", "Seen in the field", *words, status=status)


def waived(office):
    return [row["waived"] for row in office.query("from findings where rule = 'planted' order by message")]


def test_a_waiver_covers_the_findings_as_they_stand(empty_office, planted, monkeypatch):
    office = empty_office
    monkeypatch.setenv("RODAL_USER", "Ana")
    copy_case(PROJECT, office.portfolio)
    planted.findings = [finding("A", row=2), finding("B")]
    office.run()
    assert waived(office) == [False, False]
    assert "trees.csv, row 2: A" in waive(office) and "Waived 2 hold(s)" in office.told
    assert waived(office) == [True, True]
    published = pq.read_table(office.warehouse.parquet / "findings").to_pylist()
    assert {(row["rule"] == "planted", row["waived"]) for row in published} == {(True, True), (False, False)}
    row = office.query("from waivers where message_en like '%B'")[0]
    assert (row["rule"], row["reason"], row["waived_by"]) == ("planted", "Seen in the field", "Ana")
    assert (row["message_en"], row["message_es"]) == ("trees.csv: B", "trees.csv: B (es)")
    assert office.query("from balances") == [] and PROJECT not in office("balances")

    before = office.files()
    waive(office, "planted", "--lang", "es")
    assert "ya las dispensó Ana" in office.told and office.files() == before

    planted.findings = [finding("A", row=9), finding("C")]
    office.run("--force")
    assert waived(office) == [True, False]
    assert waive(office) == "trees.csv: C\n"
    assert len(office.query("from waivers")) == 3
    office("verify")


def test_a_waiver_is_in_backups_and_exports(office, planted):
    planted.findings = [finding()]
    office.run("--force")
    waive(office)
    office("export", PROJECT, "--out", office.folder / "p.zip")
    assert b"Seen in the field" in zipfile.ZipFile(office.folder / "p.zip").read("ledger/waivers.csv")
    office("backup", office.folder / "b.zip")
    office.warehouse.folder.rename(office.folder / "old")
    office("rebuild", office.folder / "p.zip")
    office.warehouse.folder.rename(office.folder / "rebuilt")
    office("restore", office.folder / "b.zip")
    assert waived(office) == [True]
    office.warehouse.ledger.write_text(office.warehouse.ledger.read_text().replace("Seen in", "Not in"))
    assert "at line 3, the entry was edited" in office("verify", status=1)


def test_only_a_hold_that_is_there_can_be_waived(office, planted):
    assert "no hold at all" in waive(office, status=1)
    planted.findings = [finding(), finding(severity="warning", rule="odd"), finding(severity="note", rule="fine")]
    office.run("--force")
    before = office.files()
    assert "Did you mean planted? The rules of its holds are: planted." in waive(office, "plantd", status=1)
    assert "--accept-warnings" in waive(office, "odd", status=1)
    assert "needs no waiver" in waive(office, "fine", status=1)
    office("waive", PROJECT, "planted", "--reason", " ", status=2)
    assert office.files() == before
    planted.findings += [finding(severity="error", rule="wrong")]
    office.run("--force", status=1)
    assert "an error cannot be waived" in waive(office, "wrong", status=1)
    assert "is stale" in waive(office, status=1)


def test_a_waiver_outlasts_a_later_campaign_but_not_a_far_larger_stake(empty_office):
    """A hectare gains 123.6 tCO2e in a year, and B brings trees with no opening stock."""
    office = empty_office

    def rerun(diameters, area_ha):
        late = {"start_date": "2022-01-01"}
        write_pines(
            office,
            "p",
            diameters,
            [late | {"area_ha": area_ha, "planting_year": 2022}, late | {"contract_id": "B", "stratum": "T"}],
        )
        office.run()
        return [row["waived"] for row in office.query("from findings where severity = 'hold' order by rule, message")]

    assert rerun({2022: 53}, 1) == [False, False, False]
    for rule in ("growth_too_fast", "opening_stock_advised"):
        office("waive", "p", rule, "--reason", "Seen in the field")
    assert rerun({2022: 53, 2025: 70}, 1.09) == [True, True, True]
    assert rerun({2022: 53, 2025: 70}, 1.11) == [False, True, True]
    assert "growth_too_fast · 137.2 tCO2e" in office.issue("2022", project="p", status=1)
    assert "1 hold(s)" in office("check", office.portfolio) + office.told
    office("waive", "p", "growth_too_fast", "--reason", "Seen again")
    office.issue("2022", project="p")
