"""What a report says of holds, disturbances, land that moves, and the weights of the plots."""

import shutil
from functools import cache
from statistics import fmean, stdev

import pytest

import rodal
from tests.reports.made_up import RESPONSE, each_row, field_case
from tests.reports.monitoring.reading import english
from tests.support.projects import command, configure, edit_rows, query, read_rows, write_rows


@pytest.fixture(scope="module")
def report(warehouse, report_of):
    return cache(lambda project, language="en", period=None: report_of(warehouse, project, language, period))


@pytest.fixture
def storm(tmp_path, report_of, capsys):
    """Wind fells half of the farm A, between its campaign and one that measures only a second farm."""

    class Storm:
        folder, warehouse = field_case(tmp_path / "portfolio", "p", "windthrow"), tmp_path / "warehouse"

        def measure(self, contract_id, year, dbh_cm=50):
            visit = {"campaign": year, "contract_id": contract_id}
            for table, more in (("plots.csv", {"date": f"{year}-12-31"}), ("trees.csv", {"dbh_cm": dbh_cm})):
                rows = read_rows(self.folder / table)
                write_rows(self.folder / table, rows + [r | visit | more for r in rows if r["campaign"] == "2022"])

        def run(self):
            assert rodal.run(self.folder, self.warehouse, direct=True).ok

        def do(self, *words):
            status, out, error = command(capsys, *words, "--warehouse", self.warehouse)
            assert status == 0, error
            return out

        def report(self, period=None, language="en"):
            return report_of(self.warehouse, "p", language, period)

    storm = Storm()
    edit_rows(storm.folder / "contracts.csv", lambda rows: [*rows, rows[0] | {"contract_id": "B", "stratum": "T"}])
    storm.measure("B", 2024)
    storm.run()
    return storm


def test_a_hold_comes_first_until_the_land_is_measured_again(storm):
    page = storm.report()
    assert page.notices[0].startswith("Hold loss_not_measured, from period 2024.")
    assert page.notices[1].endswith("rodal waive p loss_not_measured --reason TEXT")
    assert page.pdf_pages[0].index("Holdloss_not_measured") < page.pdf_pages[0].index("Methodology")
    assert "Period 2024 cannot be issued until these strata are measured: S (disturbance, 2023-09-02)." in page.notices
    assert "Retención loss_not_measured" in storm.report(language="es").notices[0]
    # Half of the 1,100 credits of the earlier period, which the hold does not stop.
    assert storm.report("2022").notices[0].startswith("Of these credits, 550.00 tCO₂e are at risk")

    storm.measure("A", 2025)
    storm.run()
    page = storm.report()
    assert page.notices == []
    assert page.table("disturbances")[0]["Measured again"] == "2025-12-31"
    assert "credits_at_risk" not in page.tables


def test_a_period_shares_the_holds_of_the_campaign_that_measured_its_loss(storm):
    storm.measure("A", 2025, dbh_cm=150)  # Nine times the mass in three years.
    storm.run()
    assert "from period 2024" in storm.report().notices[0]
    assert storm.report("2024").notices[0].startswith("Hold ")
    assert not [notice for notice in storm.report("2022").notices if notice.startswith("Hold ")]


def test_a_waived_hold_leaves_the_first_page_and_its_credits_stay_at_risk(storm):
    storm.do("waive", "p", "loss_not_measured", "--reason", "A drone flight shows the trees standing")
    (notice,) = storm.report().notices
    assert "550.00 tCO₂e are at risk" in notice
    out = storm.do("explain", "p", "2024")
    assert ("loss_not_measured, waived:" in out, "rodal waive" in out) == (True, False)


def test_a_period_issued_before_its_end_is_marked_and_has_its_edition(storm):
    (storm.folder / "disturbances.csv").unlink()
    storm.measure("A", 2099)
    storm.measure("B", 2099)
    storm.run()
    for period in ("2022", "2024", "2099"):
        storm.do("issue", "p", period, "--accept-warnings", "--as-of", "2100-01-01")
    page = storm.report()
    assert [(row["Before its end"], row["Edition of the rules"]) for row in page.table("issuances")[:-1]] == [
        *[("no", "2")] * 2,
        ("yes", "2"),
    ]
    (notice,) = (notice for notice in page.notices if "--as-of" in notice)
    assert notice.endswith("cannot be retired before 2099-12-31.")
    assert "Editionoftherules2" in page.pdf_pages[0]


def test_an_issued_period_shows_a_disturbance_that_was_recorded_later(storm, tmp_path):
    record = shutil.move(storm.folder / "disturbances.csv", tmp_path)
    storm.run()
    storm.do("issue", "p", "2022", "--accept-warnings")
    shutil.move(record, storm.folder)
    storm.run()
    page = storm.report("2022")
    assert page.table("credits_at_risk") == [{"Contract": "A", "At risk tCO₂e": "550.00"}]
    assert page.table("disturbances")[0]["Measured again"] == "not yet"


def test_a_burnt_farm(report, visit):
    page = report("burnt-farm")
    assert [list(row.values()) for row in page.table("disturbances")] == [
        ["2025-03-10", "fire", "C101", "11.90", "100", "2026-08-20", RESPONSE],
        ["2026-09-02", "wind", "C301", "7.80", "50", "not yet", ""],
    ]
    assert page.pdf_has(RESPONSE)
    assert visit(page.path).locator("b").count() == 0
    assert [(row["Contract"], row["Stock lost %"]) for row in page.table("plot_stocks")] == [("C101", "100")]
    assert {row["Contract"]: row["Stock tCO₂e"] for row in page.table("contract_stocks")}["C101"] == "0.00"
    shares = {row["Contract"]: row for row in page.table("contract_credits")}
    assert english(shares["C101"]["Measured net tCO₂e"]) < 0 < english(shares["C101"]["Net tCO₂e"])
    assert shares["Total"]["Measured net tCO₂e"] == page.headline["Net"]
    # Half of the stock on half of the farm.
    at_risk = english(page.table("credits_at_risk")[0]["At risk tCO₂e"])
    assert at_risk == pytest.approx(english(shares["C301"]["Measured net tCO₂e"]) / 4, abs=0.01)
    assert [row["Tipo"] for row in report("burnt-farm", "es", "2023").table("disturbances")] == ["viento"]


def test_renewed_land_counts_once_and_only_its_difference_moves(report):
    page = report("renewed")
    # The 88.2 ha at first, and the extra area of three renewals.
    assert page.table("contracts")[-1]["Area ha"] == f"{88.2 + 4.8 + 2.4 + 2.7:.2f}" == "98.10"
    assert "98.10 ha in 12 contracts" in page.text
    areas = {row["Contract"]: row["Area ha"] for row in page.table("contract_credits")}
    assert (areas["C101"], areas["Total"]) == ("9.00", "")
    assert [list(row.values())[1:] for row in report("renewed", "en", "2029").table("contracts", 1)[:-1]] == [
        ["C301a", "Gmelina arborea 2020", "Renewed C301", f"{2.4 * 10 / 18:.2f}", "30.00"],
        ["C301b", "Gmelina arborea 2020", "Renewed C301", f"{2.4 * 8 / 18:.2f}", "5.00"],
        ["C401b", "Gmelina arborea 2022", "Renewed C401, C402", "2.70", "9.00"],
        ["C102b", "Tectona grandis 2020", "Renewed C102", "4.80", "40.00"],
    ]
    assert list(page.table("contracts", 1)[0].values())[3:5] == ["Changed its area", "-2.90"]


def test_land_that_joins_a_stratum_shows_its_opening_stock(report):
    (row,) = report("late-land-own-opening").table("contracts", 1)
    assert list(row.values()) == ["2023-12-01", "B", "S", "Joined", "20.00", "108.00"]


def test_the_closing_period_says_what_it_is(report):
    page = report("all-contracts-end", "en", "closing")
    assert any("closes the project on 2023-01-01" in notice for notice in page.notices)
    assert list(page.table("contracts", 1)[0].values()) == ["2023-01-01", "A", "S", "Left", "-10.00"]


@pytest.mark.parametrize(("project", "weights"), [("unequal-sampling", "equal"), ("weights-by-area", "area")])
def test_both_means_are_shown_and_the_one_used_is_named(report, project, weights):
    (row,) = report(project).table("stratum_stocks", 1)
    plain, by_area = list(row)[2:4]
    # The case gives a net of 3,256 on its 44 ha.
    assert english(row[by_area]) == pytest.approx(3256 / 44, abs=0.01)
    assert english(row[plain]) > english(row[by_area])
    assert ("used" in plain, "used" in by_area) == (weights == "equal", weights == "area")
    assert f"(plot_weights: {weights})" in report(project).text


@pytest.mark.parametrize(("weights", "student"), [("equal", 2.353363), ("area", 2.919986)])
def test_it_says_what_students_t_would_take(tmp_path, report_of, weights, student):
    """Two like farms with two plots each: three degrees of freedom, or two by area. Either takes the whole interval."""
    folder = field_case(tmp_path, "p", "windthrow")
    (folder / "disturbances.csv").unlink()
    configure(folder, parameters={"baseline_tco2e_ha_yr": 0, "plot_weights": weights})
    edit_rows(folder / "contracts.csv", lambda rows: [*rows, rows[0] | {"contract_id": "B"}])
    each_row(folder / "trees.csv", lambda row: row["plot_id"] in "13" and {"dbh_cm": 25})
    for table in ("plots.csv", "trees.csv"):
        each_row(folder / table, lambda row: row["plot_id"] in "34" and {"contract_id": "B"})
    assert rodal.run(folder, tmp_path / "warehouse", direct=True).ok
    stocks = [110 / 4, 110] * 2
    assert query(tmp_path / "warehouse", "from stratum_stocks")[0]["mean_tco2e_ha"] == pytest.approx(fmean(stocks))
    error = (stdev(stocks) if weights == "equal" else stdev(stocks[:2])) / 2 * (1 - 0.2 / 20) ** 0.5
    extra = 20 * error * (student - 1.644854)
    assert f"would be {extra:,.2f} tCO₂e larger" in report_of(tmp_path / "warehouse", "p").notices[-1]


def test_a_sound_project_is_quiet(report):
    page = report("ifm-option-a")
    assert not [word for word in ("What happened", "Hold ", "at risk", "Student's t, the") if word in page.text]
    assert page.table("contract_stocks")
    # Two strata were planted in the project's third year.
    assert "What happened" not in report("ucc-permanent", "en", "2026").text
