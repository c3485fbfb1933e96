"""Made-up projects that take the branches which the cases do not."""

import shutil

import yaml

from tests.support.projects import CASES, configure, edit_rows, read_rows, write_rows

CASE_IDS = sorted(path.parent.name for path in CASES.glob("*/*/project.yaml"))
HOSTILE_CONTRACTS = {
    "C101": '=HYPERLINK("http://localhost/","x")',
    "C102": "*",
    "C201": "007",
    "C202": "7",
    "C301": "<b>&amp;</b> _x0041_ {0} 'Plots'!",
    "C302": "@SUM(1)",
    "C401": "+1-1",
    "C402": ">0",
}


def variant(portfolio, name, case, **settings):
    """A case under another id. Mappings are laid over the case's own."""
    folder = shutil.copytree(next(CASES.glob(f"*/{case}")), portfolio / name)
    given = yaml.safe_load((folder / "project.yaml").read_text(encoding="utf-8"))
    merged = {key: given.get(key, {}) | value if isinstance(value, dict) else value for key, value in settings.items()}
    configure(folder, id=name, **merged)
    return folder


def each_row(path, change):
    edit_rows(path, lambda rows: [row | (change(row) or {}) for row in rows])


def _own_formulas(portfolio):
    # -d^2, a^b^c and a - (b - c) are the places where a spreadsheet would read it otherwise.
    formula = "0.05 * d^2.4 * rho + (-d^2 + 2^2^0.5 * d^2) / 100 + d^-0.5 - (1 - log10(h) / sqrt(4))"
    species = {"Pinus caribaea": {"equation": {"above_ground_kg": formula}, "wood_density": 0.5}}
    folder = variant(portfolio, "own-formulas", "arr-temporary", species=species, parameters={"min_dbh_cm": 9})
    own = {"3": {"wood_density": "0.61"}, "4": {"subplot_m2": "100"}}
    each_row(folder / "trees.csv", lambda row: own.get(row["tree_id"]))


def _land_comes_and_goes(portfolio, name, case, ends, starts, last_campaign, stratum):
    folder = variant(portfolio, name, case)
    settings = yaml.safe_load((folder / "project.yaml").read_text(encoding="utf-8")).get("strata", {})
    configure(folder, strata=settings | {stratum: settings.get(stratum, {}) | {"initial_stock_tco2e_ha": 4.5}})
    edit_rows(folder / "contracts.csv", lambda rows: [*rows, rows[0] | {"contract_id": "LATE", "start_date": starts}])
    ending = {row["contract_id"] for row in read_rows(folder / "contracts.csv") if row["contract_id"].startswith("C2")}
    each_row(folder / "contracts.csv", lambda row: {"end_date": ends} if row["contract_id"] in ending else None)
    for table in ("plots.csv", "trees.csv"):
        edit_rows(
            folder / table,
            lambda rows: [r for r in rows if r["campaign"] != last_campaign or r["contract_id"] not in ending],
        )
    for table in ("thinnings.csv", "shrubs.csv"):
        (folder / table).unlink(missing_ok=True)
    return folder


def _remote(portfolio):
    folder = variant(portfolio, "remote", "ifm-option-a")
    edit_rows(folder / "contracts.csv", lambda rows: [*rows, rows[0] | {"contract_id": "FAR", "stratum": "far"}])
    edit_rows(folder / "growth.csv", lambda rows: rows + [row | {"stratum": "far"} for row in rows])
    estimate = {"campaign": "2029", "stratum": "far", "above_ground_t_ha": 9, "uncertainty_pct": 24, "source": "lidar"}
    write_rows(folder / "remote_stocks.csv", [estimate])


def _hostile(portfolio):
    folder = variant(portfolio, "hostile", "ucc-permanent")
    configure(folder, name="=1+1")
    strata = {"C1": "=A1", "C2": "a*", "C3": "ab", "C4": "20\x1b[31m20"}
    each_row(folder / "contracts.csv", lambda row: {"stratum": strata[row["contract_id"][:2]]})
    for table in ("contracts.csv", "plots.csv", "trees.csv"):
        each_row(folder / table, lambda row: {"contract_id": HOSTILE_CONTRACTS[row["contract_id"]]})
    (folder / "thinnings.csv").unlink()


def write_portfolio(portfolio):
    for case in CASE_IDS:
        variant(portfolio, case, case)
    variant(portfolio, "weibull", "ucc-temporary", parameters={"height_model": "weibull", "confidence_pct": 95})
    variant(portfolio, "curtis", "ucc-temporary", parameters={"height_model": "curtis"})
    variant(portfolio, "model-share", "arr-permanent", parameters={"model_discount_pct": 15})
    variant(portfolio, "wetland-discount", "wetland", parameters={"uncertainty_discount": True})
    _own_formulas(portfolio)
    _land_comes_and_goes(
        portfolio, "closing", "ucc-permanent", "2027-06-30", "2024-03-01", "2029", "Tectona grandis 2020"
    )
    arr = _land_comes_and_goes(portfolio, "arr-closing", "arr-permanent", "2023-06-30", "2023-03-01", "v2", "pine")
    configure(arr, pools=["dead_wood", "soil"])
    _remote(portfolio)
    _hostile(portfolio)
    bare = variant(portfolio, "bare", "ucc-temporary")
    each_row(bare / "trees.csv", lambda row: {"status": "dead"})
    unmeasured = variant(portfolio, "unmeasured", "ucc-temporary")
    for table in ("plots.csv", "trees.csv"):
        (unmeasured / table).unlink()
