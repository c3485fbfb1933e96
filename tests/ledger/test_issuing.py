import json
import math
import shutil

import pytest

from tests.support.office import NO_CREDITS, PROJECT
from tests.support.programs import real_data
from tests.support.projects import configure, copy_case, edit_rows

LATER = ("--as-of", "2030-01-01")


def test_a_period_is_issued_once_and_frozen_with_its_run(office):
    assert office.balances() == NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100}
    by_vintage = office.query("select vintage, sum(quantity) q from ledger where to_account = 'tradable' group by 1")
    # 478 × (171.24, 170.22, 170.75, 33.21) / 545.41 = 150.07, 149.18, 149.64, 29.11
    assert {row["vintage"]: row["q"] for row in by_vintage} == {2020: 150, 2021: 149, 2022: 150, 2023: 29}
    (row,) = office.query("from issuances")
    assert (row["whole"], row["verifier"], row["ex_ante"]) == (545, "A made-up verifier", False)
    assert row["run_id"] == row["first_run_id"] == office.warehouse.run_ids()[0] and row["accepted_warnings"] > 0
    assert [row["period"] for row in office.query("from dates_due where kind = 'verification'")] == ["2026"]
    before = office.files()
    office("issue", PROJECT, "2023")
    assert "already issued" in office.told and office.files() == before


def test_refusals_change_nothing(office):
    before = office.files()
    assert "--accept-warnings" in office("issue", PROJECT, "2026", *LATER, status=1)
    assert "has not come yet" in office.issue("2026", "--as-of", "2026-08-18", status=1)
    assert "Its periods are: 2023, 2026" in office.issue("2025", status=1)
    assert f"Did you mean {PROJECT}" in office.issue("2026", project="ucc-temporal", status=1)
    assert "no tiene el periodo" in office.issue("2025", "--lang", "es", status=1)
    assert "378 tradable" in office.retire(379, "R-2", status=1)
    assert "50 tradable credit(s) of vintage 2020" in office.retire(51, "R-2", "--vintage", 2020, status=1)
    assert "already retired 100" in office.retire(99, "R-1", status=1)
    assert "already retired 100" in office.retire(100, "R-1", "--vintage", 2020, status=1)
    office.retire(0, "R-2", status=2)
    office.retire(1, " ", status=2)
    assert office.files() == before


def test_retiring_prints_the_serials_and_can_be_repeated(office):
    printed = office.retire(60, "R-2", "--format", "json")
    # Serials 1 to 67 are the buffer, and 68 to 167 were retired before.
    assert [(r["vintage"], r["serial_start"], r["serial_end"]) for r in json.loads(printed)] == [
        (2020, 168, 217),
        (2021, 218, 227),
    ]
    assert office.retire(60, "R-2", "--format", "json") == printed
    assert office.balances()["retired"] == 160


def test_a_stale_project_issues_nothing_and_keeps_what_it_had(office):
    edit_rows(office.project / "trees.csv", lambda rows: rows[0].update(dbh_cm="1840"))
    assert "not recalculated" in office.recalculate(status=1)
    assert office.query("select status from projects") == [{"status": "stale"}]
    assert office.net("2023") == pytest.approx(545.413871)
    assert "is stale" in office.issue("2026", *LATER, status=1)
    assert "is stale" in office.adjust(status=1)
    office.retire(1, "R-2")


def test_a_damaged_copy_of_an_input_is_never_frozen(office):
    (row,) = office.query("select sha256 from input_files where file = 'trees.csv'")
    (stored,) = office.warehouse.inputs.glob(f"*/{row['sha256']}")
    stored.write_bytes(stored.read_bytes().replace(b"16.3", b"96.3"))
    assert "copy of trees.csv" in office.issue("2026", *LATER, status=1)


def test_a_real_loss_takes_the_buffer_and_then_unsold_credits(empty_office):
    office = empty_office
    shutil.copytree(real_data() / "cauaxi", office.portfolio / "cauaxi")
    office.run()
    assert "in order" in office.issue("2014", project="cauaxi", status=1)
    office.issue("2012", project="cauaxi")
    # Its expected nets are 219,149.33 and -44,327.97, and 12.2 % of 219,149 is 26,736.18.
    assert office.balances("cauaxi") == NO_CREDITS | {"tradable": 192_412, "buffer": 26_737}
    assert "loss that is not posted" in office.retire(1, "R-1", project="cauaxi", status=1)
    office.run("--as-of", "2013-01-01")
    assert "without --as-of" in office.retire(1, "R-1", project="cauaxi", status=1)
    office.run()
    office.issue("2014", project="cauaxi")
    assert office.balances("cauaxi") == NO_CREDITS | {"tradable": 174_821, "cancelled": 44_328}
    office("verify")


@pytest.mark.parametrize("loss_first", [False, True])
def test_a_period_held_for_an_overdue_stratum_goes_with_the_one_that_measures_it(empty_office, loss_first):
    office, name = empty_office, "ucc-permanent"
    project = copy_case(name, office.portfolio, parameters={"max_years_between_campaigns": 3})
    office.edit_campaigns(lambda r: None if (r["campaign"], r["contract_id"][:2]) == ("2026", "C1") else r, project)
    office.run()
    office.issue("2023", project=name)
    assert "Tectona grandis 2020 was overdue" in office.issue("2026", *LATER, "--with-held", project=name, status=1)
    if loss_first:  # 2029 is a loss, which waits for no held period
        office.issue("2029", *LATER, project=name)
        assert [row["period"] for row in office.query("from issuances")] == ["2023", "2029"]
    office.issue("2029", *LATER, "--with-held", project=name)
    held = office.balances(name)
    wholes = [math.floor(office.net(period, name)) for period in ("2023", "2026", "2029")]
    assert held["tradable"] + held["buffer"] - held["deficit"] == sum(wholes)


def test_a_forecast_is_issued_before_its_end_and_marked_ex_ante(empty_office):
    office, name = empty_office, "ihobe-vineyard"
    copy_case(name, office.portfolio)
    office.run()
    office.issue("ex-ante", project=name)
    # The guide's usable 51 t is 50.6 before rounding, and the pool is an eleventh.
    assert office.balances(name) == NO_CREDITS | {"tradable": 45, "buffer": 5}
    assert office.query("select distinct ex_ante from ledger") == [{"ex_ante": True}]
    office("verify")


def name_the_land(project, prefix, column="registry_id"):
    edit_rows(project / "contracts.csv", lambda rows: [r | {column: prefix + r["contract_id"]} for r in rows])


def test_the_same_land_is_not_issued_in_another_project(office):
    twin = shutil.copytree(office.project, office.portfolio / "twin")
    configure(twin, id="twin")
    edit_rows(twin / "trees.csv", lambda rows: [r | {"dbh_cm": r["dbh_cm"] and float(r["dbh_cm"]) + 0.1} for r in rows])
    office.run()
    assert "already issued in period 2023 of ucc-temporary" in office("issue", "twin", "2023", status=1)
    assert "--accept-warnings" in office.told
    name_the_land(office.project, "CR-")
    name_the_land(twin, "cr ")
    office.run()
    assert "same registry_id" in office.issue("2023", project="twin", status=1)
    name_the_land(twin, "PA-")
    name_the_land(office.project, "5-012.345/", "cadastral_reference")
    name_the_land(twin, "5012345", "cadastral_reference")
    office.run()
    assert "The same days are never issued twice" in office.issue("2023", project="twin", status=1)
    name_the_land(twin, "6012345", "cadastral_reference")
    office.run()
    office.issue("2023", project="twin")
    assert office.query("select min(serial_start) as first from ledger where project_id = 'twin'") == [{"first": 546}]


def test_a_renamed_project_does_not_issue_again_what_was_sold(office):
    office.run()
    configure(office.project, id="renamed")
    assert "not in the portfolio" in office.recalculate(status=3)
    assert "former id" in office.issue("2023", project="renamed", status=1)
    assert "--withdraw" in office.adjust(status=1)
    assert "--withdraw" in office.retire(1, "R-2", status=1)
    office.adjust("--withdraw", project="renamed", status=1)
    office.adjust("--withdraw")
    assert office.balances() == NO_CREDITS | {"retired": 100, "cancelled": 445, "deficit": 100}
    assert "former id" in office.issue("2023", project="renamed", status=1)
    configure(office.project, id=PROJECT)
    office.run()
    office.adjust("--accept-warnings")
    assert office.balances() == NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100, "cancelled": 545}
    office("verify")
