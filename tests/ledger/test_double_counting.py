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
    assert f"{RULE} ·" in said and "contract A of one" in said and "110.0 tCO2e/ha" in said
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


def test_a_project_in_deficit_keeps_its_land(empty_office):
    office = empty_office
    write_pines(office, "one", {2022: 50}, [{"registry_id": "F-1"}])
    office.run()
    office.issue("2022", project="one")
    office.retire(965, "A", project="one")
    write_pines(office, "one", {2022: 50}, [OLD])
    write_two(office, 0)
    office.run()
    office.issue("closing", project="one")
    said = office.issue("2024", project="two", status=1)
    assert "110.0 tCO2e/ha under A" in said and "until one has repaid its deficit" in said


def test_within_a_project_land_is_held_unless_it_is_renewed(empty_office):
    """C keeps stratum S going. Of the projects whose land moves to T, only `replanted` measures S again."""
    office = empty_office
    moved = {"stratum": "T", "start_date": "2023-01-01", "initial_stock_tco2e_ha": 0}
    stays, unnamed = {"contract_id": "C", "registry_id": "F-2"}, {"registry_id": ""}
    projects = {
        "renewed": [OLD, NEW],
        "beside": [stays, stays | {"contract_id": "D", "stratum": "U", "start_date": "2021-01-01"}],
        "two-strata": [{"registry_id": "F-1"}, {"registry_id": "F-1"} | moved],
        "replanted": [OLD, stays, NEW | moved],
        "new-id": [OLD, stays, NEW | moved],
        "same-id": [OLD, stays, {"registry_id": "F-1"} | moved],
        "unnamed": [OLD | unnamed, stays, moved],
    }
    for day, (name, contracts) in enumerate(projects.items(), 20):
        contracts = [c | {"registry_id": c.get("registry_id") and name + c["registry_id"]} for c in contracts]
        folder = write_pines(office, name, {2022: 50, 2023: 55}, contracts, day=f"12-{day}")
        if name in ("new-id", "same-id", "unnamed"):
            office.edit_campaigns(lambda r: None if (r["campaign"], r["contract_id"]) == ("2023", "C") else r, folder)
    office.run()
    for name in projects:
        office.issue("2022", project=name)
    office.run()
    assert held(office) == dict.fromkeys(
        [("replanted", "B"), ("new-id", "B"), ("same-id", "A"), ("unnamed", "A")], 1100
    )
    assert "waive this if the land was replanted" in office.issue("2023", project="replanted", status=1)
    assert "under A (stratum S), and A (stratum T) opens at 0.0" in office.issue("2023", project="same-id", status=1)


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


def test_a_copy_is_refused_whatever_its_least_diameter(empty_office):
    office = empty_office
    for name, dbh_cm, least_cm in (("one", 50, 2), ("lower", 50, 0), ("higher", 50, 5), ("own", 51, 5)):
        folder = write_pines(office, name, {2022: dbh_cm}, [{"contract_id": name}], min_dbh_cm=least_cm)
        edit_rows(
            folder / "trees.csv",
            lambda rows: [r | {"dbh_cm": {"0": 1, "1": 3}.get(r["tree_id"], r["dbh_cm"])} for r in rows],
        )
    office.run()
    office.issue("2022", project="one")
    for name in ("lower", "higher"):
        assert "were issued in period 2022 of one" in office.issue("2022", project=name, status=1)
    office.issue("2022", project="own")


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
