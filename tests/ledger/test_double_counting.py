"""Land and stems that were already credited. `pines.py` has the arithmetic."""

import shutil
from collections import Counter

import pytest

from rodal.ledger import same_stems
from tests.ledger.pines import write_pines
from tests.support.office import PROJECT
from tests.support.projects import configure, copy_case, edit_rows

RULE = "land_already_credited"
OLD = {"registry_id": "F-1", "end_date": "2022-12-31"}
NEW = {"contract_id": "B", "registry_id": "f1", "start_date": "2023-01-01"}


def held(office):
    rows = office.query(f"from findings where rule = '{RULE}'")
    assert all((row["severity"], row["scope"], row["file"]) == ("hold", "portfolio", "contracts.csv") for row in rows)
    return {(row["project_id"], row["contract_id"]): round(row["at_stake_tco2e"]) for row in rows}


def write_two(office, opening, **contract):
    write_pines(office, "two", {2024: 55}, [NEW | {"initial_stock_tco2e_ha": opening} | contract])


def test_land_that_moves_is_held_until_it_opens_at_its_credited_stock(empty_office):
    office = empty_office
    write_pines(office, "one", {2022: 50}, [OLD])
    write_two(office, 0)
    office.run()
    assert held(office) == {}
    office.issue("2022", project="one")
    said = office.issue("2024", project="two", status=1)
    assert f"[{RULE}]" in said and "contract A of one" in said and "110.0 tCO2e/ha" in said
    office.run()
    assert held(office) == {("two", "B"): 1100}
    for opening, contract, expected in ((109, {}, {("two", "B"): 10}), (55, {"area_ha": 20}, {}), (109.6, {}, {})):
        write_two(office, opening, **contract)
        office.run()
        assert held(office) == expected
    office.issue("2024", project="two")
    office.run()
    assert held(office) == {}


def test_the_earlier_contract_is_held_if_the_later_was_issued_first_and_can_be_waived_at_once(empty_office):
    office = empty_office
    write_pines(office, "one", {2022: 50}, [{"cadastral_reference": "01-063.A", "end_date": "2022-12-31"}])
    write_two(office, 0, cadastral_reference="01063a")
    office.run()
    office.issue("2024", project="two")
    assert "contract B of two" in office.issue("2022", project="one", status=1)
    office("waive", "one", RULE, "--reason", "Another part of the parcel")
    office.issue("2022", project="one")
    office.run()
    assert office.query(f"select waived from findings where rule = '{RULE}' and project_id = 'one'") == [
        {"waived": True}
    ]


def test_credits_that_a_posted_loss_gave_back_no_longer_stand(empty_office):
    office = empty_office
    write_pines(office, "one", {2022: 50}, [OLD])
    write_two(office, 0)
    office.run()
    office.issue("2022", project="one")
    office.issue("closing", project="one")
    office.issue("2024", project="two")
    office.run()
    assert held(office) == {}


@pytest.mark.parametrize(("starts", "expected"), [("2023-01-01", {}), ("2023-02-01", {("p", "B"): 1100})])
def test_within_a_project_only_a_renewal_follows_credited_land_freely(empty_office, starts, expected):
    office = empty_office
    beside = {"contract_id": "C", "stratum": "T", "registry_id": "F-2"}
    also = beside | {"contract_id": "D", "stratum": "U", "start_date": "2021-01-01"}
    write_pines(office, "p", {2022: 50, 2023: 55}, [OLD, NEW | {"start_date": starts}, beside, also])
    office.run()
    office.issue("2022", project="p")
    office.run()
    assert held(office) == expected


def copy_as(office, name, source=PROJECT):
    """A copy under other ids, with its stems in another order."""
    folder = shutil.copytree(office.portfolio / source, office.portfolio / name)
    configure(folder, id=name)
    for file in folder.glob("*.csv"):
        edit_rows(
            file,
            lambda rows: [{k: v and name + v if k.endswith("_id") else v for k, v in r.items()} for r in rows][::-1],
        )
    return folder


def test_stems_that_were_issued_are_refused_under_any_name_until_they_are_cancelled(office):
    copy_as(office, "same")
    fewer = copy_as(office, "fewer")
    office.edit_campaigns(
        lambda row: None if row["contract_id"].endswith("C101") and row["plot_id"] > "fewer2" else row, fewer
    )
    edit_rows(
        copy_as(office, "own") / "trees.csv",
        lambda rows: [r | {"dbh_cm": r["dbh_cm"] and float(r["dbh_cm"]) + 0.1} for r in rows],
    )
    office.run()
    for name in ("same", "fewer"):
        assert "were issued in period 2023 of ucc-temporary" in office.issue("2023", project=name, status=1)
    assert "mismos árboles" in office.issue("2023", "--lang", "es", project="same", status=1)
    office.issue("2023", project="own")
    shutil.rmtree(office.portfolio / "own")
    copy_as(office, "heir")
    edit_rows(
        office.portfolio / "heir/trees.csv",
        lambda rows: [r | {"dbh_cm": r["dbh_cm"] and float(r["dbh_cm"]) + 0.1} for r in rows],
    )
    office.run()
    assert "period 2023 of own" in office.issue("2023", project="heir", status=1)
    office.adjust("--withdraw", project="own")
    office.issue("2023", project="heir")


def test_no_stems_are_read_for_projects_measured_on_other_days(empty_office, monkeypatch):
    office = empty_office
    write_pines(office, "one", {2022: 50})
    write_pines(office, "two", {2022: 50}, day="12-30")
    office.run()
    office.issue("2022", project="one")
    monkeypatch.delattr(same_stems, "parquet_scan")
    office.issue("2022", project="two")


def test_years_of_conservation_follow_one_another_and_are_not_issued_again_by_a_copy(empty_office):
    office = empty_office
    copy_case("wetland", office.portfolio)
    copy_as(office, "copy", "wetland")
    office.run()
    for year in (2022, 2023):
        office.issue(f"conservation-{year}", project="wetland")
    assert "conservation-2022 of wetland" in office.issue("conservation-2022", project="copy", status=1)


def plots(*numbers, stems=20):
    return Counter((stems, 2**number) for number in numbers)


@pytest.mark.parametrize(
    ("one", "other", "is_copy"),
    [
        (plots(1, 2, 3, 4), plots(*range(40)), True),  # one farm of a project
        (plots(1, 2, 3, 4), plots(3, 4, 5, 6), True),
        (plots(2, 3), Counter({(40, 12): 1}), True),  # two plots typed as one
        (plots(1, 2, 3, 4, stems=1), plots(1, 2, 3, stems=1), True),
        (plots(1, 2, 3, 4), plots(4, 5, 6, 7), False),
        (plots(1, 2), plots(2, 5), False),
        (plots(1, 2, 3, 4, stems=1), plots(*range(40), stems=1), False),  # single stems are alike by chance
        (plots(), plots(), False),
    ],
)
def test_a_copy_is_told_from_a_coincidence(one, other, is_copy):
    assert same_stems._is_copy(one, other) == same_stems._is_copy(other, one) == is_copy
