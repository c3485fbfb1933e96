"""Small made-up projects whose figures can be worked out in the head."""

import math
from datetime import date

from tests.accounting.made_up import MadeUp

PINE = {
    "equation": {"above_ground_kg": "0.5 * rho * d^2"},
    "wood_density": 0.5,
    "root_ratio": 0.2,
    "carbon_fraction": 0.5,
}
TCO2E_PER_T = 1.2 * 0.5 * 44 / 12


def project(methodology="fonafifo-ucc", plots="temporary", **parameters):
    settings = {"id": "p", "methodology": methodology, "start_date": date(2015, 1, 1), "plots": plots}
    return MadeUp(
        settings | {"species": {"Pinus caribaea": dict(PINE)}, "parameters": {"baseline_tco2e_ha_yr": 0} | parameters}
    )


def farm(made, name, area_ha, stratum="S", planting_year=2015, **columns):
    row = {"contract_id": name, "species": "Pinus caribaea", "planting_year": planting_year, "area_ha": area_ha}
    made["contracts"].append(row | {"stratum": stratum} | columns)
    return made


def measure(made, name, day, stocks_tco2e_ha, campaign=None, **columns):
    """One plot of 500 m2 and four like stems for each stock; a single number stands for four plots."""
    stocks = [stocks_tco2e_ha] * 4 if isinstance(stocks_tco2e_ha, int | float) else stocks_tco2e_ha
    for plot, stock in enumerate(stocks, 1):
        key = {"campaign": campaign or day[:4], "contract_id": name, "plot_id": plot}
        made["plots"].append(key | {"date": day, "plot_area_m2": 500} | columns)
        dbh_cm = math.sqrt(stock / TCO2E_PER_T * 1000 / 20 / 4 / 0.25)
        stem = {"dbh_cm": dbh_cm, "height_m": 1.3 + 0.6 * dbh_cm} if stock else {"status": "dead"}
        made["trees"] += [key | {"tree_id": tree} | stem for tree in range(1, 5)]
    return made


def holds(result):
    assert not result.outcome.errors, [finding.message.en for finding in result.findings(severity="error")]
    return sorted({finding.rule for finding in result.findings(severity="hold")})


def by(result, table, key, column):
    totals = {}
    for row in result.rows(table):
        totals[row[key]] = totals.get(row[key], 0) + row[column]
    return totals
