"""What a hold stops, and what it never does. `pines.py` has the arithmetic."""

from datetime import date

import pytest

from rodal.accounting.result_tables import PERIOD_HOLDS
from tests.ledger.pines import write_pines
from tests.ledger.planted import finding
from tests.support.projects import edit_rows, write_rows


@pytest.fixture
def office(empty_office):
    return empty_office


def wholes(office):
    return {row["period"]: row["whole"] for row in office.query("from issuances")}


def rerun(office, diameters, **parameters):
    write_pines(office, "p", diameters, **parameters)
    office.run("--force")


def waive(office):
    office("waive", "p", "planted", "--reason", "Seen in the field")


def test_a_hold_stops_the_periods_that_end_on_or_after_its_day_until_it_is_waived(office, planted):
    planted.findings = [finding(holds_from=date(2023, 12, 31))]
    rerun(office, {2022: 50, 2023: 55, 2024: 60})
    office.issue("2022", project="p")
    said = office.issue("2023", project="p", status=1)
    assert "planted · trees.csv: Too good" in said and "rodal waive p planted --reason" in said
    assert "retención" in office.issue("2023", "--lang", "es", project="p", status=1) and "(es)" in office.told
    waive(office)
    office.issue("2023", project="p")
    planted.findings += [finding("Something else")]
    office.run("--force")
    said = office.issue("2024", project="p", status=1)
    assert "Something else" in said and "Too good" not in said
    assert wholes(office) == {"2022": 1100, "2023": 231}


def test_a_loss_is_posted_past_held_gains_but_not_past_a_free_one(office, planted):
    planted.findings = [finding(holds_from=date(2023, 1, 1))]
    rerun(office, {2022: 50, 2023: 55, 2024: 41})
    assert "issue 2022 before 2024" in office.issue("2024", project="p", status=1)
    office.issue("2022", project="p")
    office.issue("2024", "--with-held", project="p")
    assert wholes(office) == {"2022": 1100, "2024": -592}  # 739.64 − 1331
    office.issue("2023", project="p", status=1)
    waive(office)
    office.issue("2023", project="p")
    assert sum(wholes(office).values()) == 739
    office("verify")


@pytest.mark.parametrize("reason", ["overdue", "burnt"])
def test_a_row_of_period_holds_lets_its_period_go_with_a_later_one(office, planted, reason):
    planted.tables = {PERIOD_HOLDS: [{"period": "2022", "stratum": "S", "reason": reason, "since": date(2022, 6, 1)}]}
    planted.findings = [finding()]
    rerun(office, {2022: 50, 2023: 55})
    assert "planted ·" in office.issue("2023", "--with-held", project="p", status=1)
    waive(office)
    said = office.issue("2023", project="p", status=1)
    assert ("was overdue" if reason == "overdue" else "issue 2022 before 2023") in said
    office.issue("2023", "--with-held", project="p")
    assert wholes(office) == {"2022": 1100, "2023": 231}


def test_only_an_overdue_row_stops_a_gain_by_itself_and_none_stops_a_loss(office, planted):
    reasons = {"2022": "burnt", "2023": "overdue", "2024": "overdue"}
    since = date(2022, 6, 1)
    planted.tables = {
        PERIOD_HOLDS: [{"period": p, "stratum": "S", "reason": r, "since": since} for p, r in reasons.items()]
    }
    rerun(office, {2022: 50, 2023: 55, 2024: 41})
    office.issue("2022", project="p")
    office.issue("2024", "--with-held", project="p")
    assert "was overdue" in office.issue("2023", project="p", status=1)
    assert wholes(office) == {"2022": 1100, "2024": -592}


def test_a_held_adjustment_posts_its_decrease_and_refuses_its_increase(office, planted):
    rerun(office, {2022: 50, 2023: 55})
    office.issue("2022", project="p")
    office.issue("2023", project="p")
    planted.findings = [finding()]
    rerun(office, {2022: 52, 2023: 55})  # 1189.76, and then 141.24
    said = office.adjust("--accept-warnings", project="p", status=1)
    assert "increase of period(s) 2022 of p was not posted" in said and "planted ·" in said and "cancelled" in said
    assert wholes(office) == {"2022": 1100, "2023": 141}
    before = office.files()
    office.adjust("--accept-warnings", project="p", status=1)
    assert office.files() == before
    waive(office)
    office.adjust("--accept-warnings", "--verifier", "V", project="p")
    assert wholes(office) == {"2022": 1189, "2023": 141}
    assert office.query("select verifier from ledger order by entry_id desc limit 1") == [{"verifier": "V"}]
    office("verify")


def test_a_loss_that_shrinks_adds_credits_and_is_held(office, planted):
    rerun(office, {2022: 50, 2023: 41})
    office.issue("2022", project="p")
    office.issue("2023", project="p")
    planted.findings = [finding()]
    rerun(office, {2022: 50, 2023: 45})
    assert "planted ·" in office.adjust("--accept-warnings", project="p", status=1)
    assert wholes(office)["2023"] == -361  # 739.64 − 1100


def test_an_increase_needs_only_new_warnings_accepted_and_stops_nothing_while_it_waits(office, planted):
    planted.findings = [finding("Odd", "warning", row=2)]
    rerun(office, {2022: 50, 2023: 55})
    office.issue("2022", project="p")
    planted.findings = [finding("Odd", "warning", row=7)]
    rerun(office, {2022: 51, 2023: 55})
    office.adjust(project="p")
    assert wholes(office) == {"2022": 1144}

    planted.findings = [finding("Odder", "warning")]
    rerun(office, {2022: 52, 2023: 55})
    said = office.adjust(project="p", status=1)
    assert "1 warning(s) not accepted before" in said and "Odder" in said
    office.retire(1, "R-1", project="p")
    office.issue("2023", project="p")
    assert wholes(office) == {"2022": 1144, "2023": 141}

    planted.findings = [finding("Oddest", "warning")]
    rerun(office, {2022: 51, 2023: 54})  # both go down: 1144.44, and then 138.6
    office.adjust(project="p")
    assert wholes(office) == {"2022": 1144, "2023": 138}


def test_a_buffer_rate_rises_and_never_falls(office):
    rerun(office, {2022: 50})
    office.issue("2022", project="p")
    rerun(office, {2022: 50}, buffer_pct=0)
    office.recalculate()
    assert not office.query("from recalculations")[0]["needs_adjustment"]
    office.adjust("--accept-warnings", project="p")
    assert office.balances("p")["buffer"] == 135
    rerun(office, {2022: 50}, buffer_pct=20)
    office.adjust(project="p")
    assert office.balances("p")["buffer"] == 220
    rerun(office, {2022: 52, 2023: 55}, buffer_pct=10)
    office.adjust("--accept-warnings", project="p")
    office.issue("2023", project="p")
    assert [row["buffer"] for row in office.query("from issuances")] == [238, 15]  # a fifth of 1189, a tenth of 141
    office("verify")
    office("export", "p", "--out", office.folder / "p.zip")
    office.warehouse.folder.rename(office.folder / "old")
    office("rebuild", office.folder / "p.zip")


def test_a_renamed_campaign_keeps_its_buffer_rate(office):
    rerun(office, {2022: 50})
    office.issue("2022", project="p")
    folder = write_pines(office, "p", {2022: 50}, buffer_pct=0)
    for table in ("plots.csv", "trees.csv"):
        edit_rows(folder / table, lambda rows: [row | {"campaign": "first"} for row in rows])
    office.run()
    office.adjust(project="p")
    office.issue("first", project="p")
    assert office.balances("p")["buffer"] == 135
    office("verify")


def test_a_period_that_ends_after_a_loss_shares_the_holds_of_the_campaign_that_measured_it(office, planted):
    planted.findings = [finding(holds_from=date(2024, 12, 31))]
    folder = write_pines(office, "p", {2022: 50, 2023: 55, 2024: 60})
    write_rows(folder / "disturbances.csv", [{"date": "2023-12-31", "kind": "wind", "area_ha": 1}])
    office.run("--force")
    office.issue("2022", project="p")
    assert "Too good" in office.issue("2023", project="p", status=1)
    waive(office)
    office.issue("2023", project="p")
    assert wholes(office) == {"2022": 1100, "2023": 231}
