"""Quantities, references, periods that have not ended, and credits at risk. `pines.py` has the arithmetic."""

import json
from datetime import date

import pytest

from rodal.core.errors import UsageError
from rodal.ledger import retirement
from tests.ledger.pines import write_pines
from tests.support.office import PROJECT
from tests.support.projects import edit_rows, write_rows


def test_a_quantity_is_plain_digits(office):
    before = office.files()
    for typed in ("1.200", "1,200", "1e2", "1_0", "0x10", "+5", "5.0", "1 0", "٥", "５", "", "9" * 5000):
        assert "digits alone" in office.retire(typed, "R-2", status=2), typed
    assert "solo con dígitos" in office.retire("1.200", "R-2", "--lang", "es", status=2)
    for typed in ("2021.7", "2e3", "0x7e5"):
        office.retire(1, "R-2", "--vintage", typed, status=2)
    for passed in (5.0, 1.2, True, -5):
        with pytest.raises(UsageError):
            retirement.retire(office.warehouse, PROJECT, passed, "A made-up buyer", "R-2")
    assert office.files() == before


def test_a_reference_is_one_however_it_is_spelt(office):
    for spelling in ("r-1", "R 1", "r1.", "Ŕ/1"):
        office.retire(100, spelling)
        assert "Reference R-1 was already retired" in office.told
    assert "Reference R-1 already retired 100" in office.retire(5, "r1", status=1)
    for reference in ("R-10", "#", "—", "#"):
        office.retire(1, reference)
    assert office.balances()["retired"] == 103


def test_credits_issued_early_are_marked_and_wait_for_their_periods_end(empty_office, monkeypatch):
    office, year = empty_office, date.today().year + 1
    write_pines(office, "p", {2022: 50, year: 55}, max_years_between_campaigns=100)
    office.run("--as-of", f"{year}-12-31")
    office.issue("2022", project="p")
    assert "issued early" not in office.told
    office.issue(year, "--as-of", f"{year}-12-31", project="p")
    assert "issued early" in office.told
    marks = {("2022", False), (str(year), True)}
    for table in ("ledger", "issuances"):
        assert {(row["period"], row["issued_early"]) for row in office.query(f"from {table}")} == marks
    assert f"until it ends, on {year}-12-31" in office.retire(1, "A", "--vintage", 2023, project="p", status=1)
    assert "has 965 tradable" in office.retire(966, "A", project="p", status=1)
    office.retire(965, "A", project="p")

    class LastDay(date):
        @classmethod
        def today(cls):
            return date(year, 12, 31)

    monkeypatch.setattr(retirement, "date", LastDay)
    office.retire(202, "B", project="p")  # 231 less 29


def test_a_mistyped_year_is_mended_by_adjusting_and_a_higher_buffer_is_called_so(empty_office):
    office = empty_office
    folder = write_pines(office, "p", {2022: 50})
    edit_rows(folder / "plots.csv", lambda rows: [row | {"date": "2092-12-31"} for row in rows])
    office.run()
    office.issue("2022", "--as-of", "2093-01-01", project="p")
    write_pines(office, "p", {2022: 50})
    office.run()
    office.adjust(project="p")
    office.retire(1, "A", project="p")
    office("verify")
    write_pines(office, "p", {2022: 50}, buffer_pct=20)
    office.run()
    assert "a higher buffer rate" in office.retire(1, "B", project="p", status=1)


def test_a_campaign_that_is_still_to_come_frees_no_period(empty_office):
    office, year = empty_office, date.today().year + 1
    windthrow(write_pines(office, "p", {2022: 50, year: 55}), "2022-12-31")
    office.run()
    assert f"is dated {year}-12-31, which has not come" in office.issue("2022", project="p", status=1)
    office.issue("2022", "--as-of", f"{year}-12-31", project="p")


def windthrow(folder, day):
    write_rows(folder / "disturbances.csv", [{"date": day, "kind": "wind", "contract_id": "A", "area_ha": 5}])


def test_what_the_buffer_cannot_cover_of_the_credits_at_risk_is_not_retired(empty_office):
    """Half of the 1100 issued is at risk; of the 231 not issued, none. The buffer covers 135, so 415 of 965 stay."""
    office = empty_office
    folder = write_pines(office, "p", {2022: 50, 2023: 55})
    office.run()
    office.issue("2022", project="p")
    assert "At risk" not in office("balances")
    windthrow(folder, "2024-03-01")
    office.run()
    assert office("balances").split()[-1] == "550" and "550 credit(s) at risk" in office.told
    assert len(json.loads(office("balances", "--format", "json"))) == 5 and "550 credit(s)" in office.told
    assert "can retire 550 credit(s), not 551" in office.retire(551, "A", project="p", status=1)
    office.retire(550, "A", project="p")
    for day in ("2024-01-01", "2023-01-01"):
        office.run("--as-of", day)
        assert "can retire 0" in office.retire(1, "B", project="p", status=1)
        assert office("balances").split()[-1] == "550"
    write_pines(office, "p", {2022: 50, 2023: 55, date.today().year + 1: 56})
    office.run()
    assert "can retire 0" in office.retire(1, "B", project="p", status=1)
    assert office("balances").split()[-1] == "550"
    write_pines(office, "p", {2022: 50, 2023: 55, 2024: 56})
    office.run()
    office.retire(415, "B", project="p")


def test_a_disturbance_that_no_run_has_reached_is_not_hidden(empty_office):
    office = empty_office
    windthrow(write_pines(office, "p", {2022: 50}), "2024-03-01")
    office.run("--as-of", "2023-01-01")
    office.issue("2022", project="p")
    assert "can retire 550" in office.retire(551, "A", project="p", status=1)


def test_a_waiver_does_not_release_the_credits_at_risk(empty_office):
    office = empty_office
    folder = write_pines(office, "p", {2022: 50, 2023: 55}, contracts=({}, {"contract_id": "B", "stratum": "T"}))
    windthrow(folder, "2023-12-15")
    edit = (folder / "plots.csv").read_text().splitlines()
    (folder / "plots.csv").write_text(
        "\n".join(x.replace("2023-12-31", "2023-12-01") if ",A," in x else x for x in edit)
    )
    office.run()
    office.issue("2022", project="p")
    assert "loss_not_measured ·" in office.issue("2023", project="p", status=1)
    office("waive", "p", "loss_not_measured", "--reason", "Seen in the field")
    office.issue("2023", project="p")
    # Half of A's 1331 is at risk. The buffer has 269 + 57, and 2336 are tradable.
    assert "can retire 1996 credit(s)" in office.retire(1997, "A", project="p", status=1)
