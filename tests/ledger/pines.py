"""A made-up FONAFIFO project whose stock can be worked out by hand.

A stem of d cm weighs d²/4 kg. With roots at 0.2 and half of it carbon, that is 0.00055 d² tCO2e. A plot of 500 m² has
four stems, so it holds 0.044 d² tCO2e/ha: 110 at 50 cm, 133.1 at 55 cm, 158.4 at 60 cm and 70.4 at 40 cm. The plots
are alike, so nothing is discounted. The buffer is 12.2 %.
"""

from tests.support.projects import configure, write_rows

PINE = "Pinus caribaea"
_SPECIES = {"equation": {"above_ground_kg": "0.25*d^2"}, "wood_density": 0.5, "root_ratio": 0.2, "carbon_fraction": 0.5}


def write_pines(office, name, diameters, contracts=({},), day="12-31", **parameters):
    """`diameters` gives each year's campaign. Each contract is A, of 10 ha, but for what it says."""
    folder = office.portfolio / name
    folder.mkdir(parents=True, exist_ok=True)
    configure(
        folder,
        id=name,
        methodology="fonafifo-ucc",
        start_date="2020-01-01",
        crediting_years=30,
        species={PINE: _SPECIES},
        parameters={"baseline_tco2e_ha_yr": 0} | parameters,
    )
    usual = {"contract_id": "A", "species": PINE, "planting_year": 2020, "area_ha": 10, "stratum": "S"}
    contracts = [usual | contract for contract in contracts]
    ids = [contract["contract_id"] for contract in contracts]
    plots = [
        {"campaign": year, "contract_id": contract["contract_id"], "plot_id": plot + 4 * ids[:n].count(ids[n])}
        | ({"stratum": contract["stratum"]} if len(set(ids)) < len(ids) else {})
        for year in diameters
        for n, contract in enumerate(contracts)
        if contract.get("start_date", "0") <= f"{year}-{day}" <= contract.get("end_date", "9")
        for plot in range(4)
    ]
    trees = [p | {"tree_id": n, "dbh_cm": diameters[p["campaign"]], "height_m": 30} for p in plots for n in range(4)]
    write_rows(folder / "contracts.csv", contracts)
    write_rows(folder / "plots.csv", [p | {"date": f"{p['campaign']}-{day}", "plot_area_m2": 500} for p in plots])
    write_rows(folder / "trees.csv", trees)
    write_rows(folder / "fuel.csv", [{"date": "2020-01-01", "fuel": "diesel", "litres": 0}])
    return folder
