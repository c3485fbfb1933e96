import math

import pytest

import rodal
from tests.methodologies.biocarbon import expected, pick, write
from tests.support.office import Office
from tests.support.projects import assert_matches_expected, copy_case, edit_rows

NAMES = ("arr-permanent", "arr-temporary", "wetland")


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("biocarbon")
    for name in NAMES:
        copy_case(name, folder / "portfolio")
    assert rodal.run(folder / "portfolio", folder / "warehouse", direct=True).ok
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_made_up_cases_match_a_second_implementation(name, published):
    assert_matches_expected(published / "warehouse", published / "portfolio" / name)


@pytest.mark.parametrize("name", ["arr-permanent", "wetland"])
def test_every_period_issues_through_the_ledger(name, published, tmp_path, capsys):
    office, credits = Office(tmp_path, capsys, like=published), expected(name, "credits")
    wholes = []
    for period in dict.fromkeys(row["period"] for row in credits):
        office.issue(period, "--as-of", "2026-12-01", project=name)
        wholes.append(math.floor(pick(credits, "net_tco2e", period=period)))
    buffer = sum(-(-whole // 5) for whole in wholes)
    balances = office.balances(name)
    assert (balances["buffer"], balances["tradable"]) == (buffer, sum(wholes) - buffer)
    office("verify")


def test_a_stratum_that_burnt_and_was_not_measured_holds_its_period(tmp_path, capsys):
    office = Office(tmp_path, capsys)
    folder = copy_case("arr-permanent", office.portfolio)
    for table in ("plots.csv", "trees.csv"):
        edit_rows(folder / table, lambda rows: [r for r in rows if r["campaign"] == "v1" or r["contract_id"] < "C2"])
    write(
        folder, fires="date,kind,area_ha,fuel_t_ha,vegetation,stratum\n2024-06-15,wildfire,3,28,tropical_forest,acacia"
    )
    office.run()
    office.issue("v1", project="arr-permanent")
    refusal = office.issue("v2", "--as-of", "2026-12-01", project="arr-permanent", status=1)
    assert "acacia" in refusal and "2024-06-15" in refusal
