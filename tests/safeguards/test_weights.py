import math
import statistics

import pytest
from scipy.stats import t

from tests.safeguards.farms import by, farm, holds, measure, project

DAY = "2020-12-31"


def uneven(small_tco2e_ha, methodology="fonafifo-ucc", **parameters):
    """40 ha at 100 tCO2e/ha beside 10 ha, with four plots on each."""
    made = farm(farm(project(methodology, **parameters), "BIG", 40), "SMALL", 10)
    return measure(measure(made, "BIG", DAY, 100), "SMALL", DAY, small_tco2e_ha)


@pytest.mark.parametrize(
    ("small", "methodology", "stated", "severity"),
    [
        (103, "fonafifo-ucc", {}, None),
        (50, "fonafifo-ucc", {}, None),
        (110, "fonafifo-ucc", {}, "warning"),
        (125, "fonafifo-ucc", {}, "hold"),
        (125, "fonafifo-ucc", {"plot_weights": "equal"}, "hold"),
        (125, "fonafifo-ucc", {"plot_weights": "area"}, None),
        (125, "bcr-arr", {}, "hold"),
        (125, "bcr-arr", {"plot_weights": "equal"}, "warning"),
    ],
)
def test_a_plain_mean_that_favours_small_farms(run, small, methodology, stated, severity):
    result = run(uneven(small, methodology, **stated))
    found = result.findings("unequal_sampling")
    assert [finding.severity for finding in found] == [severity] * bool(severity)
    assert result.rows("stratum_stocks")[0]["weighted_mean_tco2e_ha"] == pytest.approx(80 + small / 5)
    for finding in found:
        assert "plot_weights" in finding.message.en and "plot_weights" in finding.message.es
        assert finding.at_stake_tco2e == pytest.approx(50 * (100 + small) / 2 - 4000 - 10 * small)


def test_by_area_each_contract_is_a_stratum_and_single_plots_share_one_degree(run):
    plots = {"A": (30, [90, 100, 125]), "B": (10, [40, 60]), "C": (6, [70]), "D": (4, [150])}
    made = farm(project("bcr-arr", plot_weights="area"), "UNSAMPLED", 2)
    for name, (area_ha, stocks) in plots.items():
        measure(farm(made, name, area_ha), name, DAY, stocks)
    result = run(made)
    of_all = statistics.stdev(stock for _, stocks in plots.values() for stock in stocks)
    mean = sum(area / 50 * statistics.mean(stocks) for area, stocks in plots.values())
    se = math.sqrt(
        sum((a / 50 * (statistics.stdev(s) if len(s) > 1 else of_all)) ** 2 / len(s) for a, s in plots.values())
    )
    (stock,), (change,) = result.rows("stratum_stocks"), result.rows("stock_changes")
    assert (stock["mean_tco2e_ha"], stock["se_tco2e_ha"]) == pytest.approx((mean, se))
    assert stock["degrees_of_freedom"] == 7 - 3
    assert change["half_width_tco2e"] == pytest.approx(t.ppf(0.95, 4) * 52 * se)
    unsampled = result.rows("contract_stocks")[-1]
    assert (unsampled["contract_id"], unsampled["plots"], unsampled["stock_tco2e"]) == ("UNSAMPLED", 0, None)


@pytest.mark.parametrize(
    ("methodology", "areas_ha", "year", "held"),
    [
        ("bcr-arr", [60], 2015, False),  # 0.4^4 = 0.026
        ("bcr-arr", [70], 2015, True),  # 0.3^4 = 0.008
        ("bcr-arr", [1], 2016, True),
        ("bcr-arr", [3, 3], 2015, False),
        ("fonafifo-ucc", [3, 3], 2015, True),
        ("fonafifo-ucc", [2.5, 2.5], 2015, False),
    ],
)
def test_contracts_with_no_plots(run, methodology, areas_ha, year, held):
    made = measure(farm(project(methodology), "A", 100 - sum(areas_ha)), "A", DAY, 100)
    for number, area_ha in enumerate(areas_ha):
        farm(made, f"N{number}", area_ha, planting_year=year)
    found = run(made).findings("contract_without_plots", "hold")
    assert [f.at_stake_tco2e for f in found] == pytest.approx([100 * area_ha for area_ha in areas_ha] * held)


def test_a_burnt_farms_measured_net_is_negative(run):
    made = farm(farm(project(plot_weights="area", baseline_tco2e_ha_yr=1), "A", 30), "BURNT", 10)
    for day, stocks in (("2017-12-31", (50, 50)), ("2019-12-31", (90, 0))):
        measure(measure(made, "A", day, stocks[0]), "BURNT", day, stocks[1])
    result = run(made)
    rows = [row for row in result.rows("contract_credits") if row["period"] == "2019"]
    for contract, by_area, measured in (("A", 525 - 60, 1200 - 60), ("BURNT", 175 - 20, -500 - 20)):
        own = [row for row in rows if row["contract_id"] == contract]
        assert sum(row["net_tco2e"] for row in own) == pytest.approx(by_area)
        assert sum(row["measured_net_tco2e"] for row in own) == pytest.approx(measured)
    assert holds(result) == []
    assert by(result, "contract_stocks", "contract_id", "stock_tco2e")["BURNT"] == pytest.approx(500)
