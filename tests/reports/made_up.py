"""Made-up projects that take the branches which the cases do not."""

import shutil
from pathlib import Path

import yaml

from tests.support.projects import CASES, configure, edit_rows, read_rows, write_rows

CASE_IDS = sorted(path.parent.name for path in CASES.glob("*/*/project.yaml"))
FIELD_CASES = Path(__file__).parents[1] / "safeguards" / "cases"
FIELD_CASE_IDS = ["all-contracts-end", "arr-soil-contract-ends", "arr-soil-dead-plantation", "arr-soil-from-planting"]
FIELD_CASE_IDS += ["eco-cap-ended-land", "eco-late-land", "fire-inside-campaign", "late-land-own-opening"]
FIELD_CASE_IDS += ["eco-contract-ends-overcharged", "unequal-sampling", "weights-by-area"]
BY_AREA = {f"{case}-by-area": case for case in ("ucc-permanent", "arr-permanent", "arr-temporary", "ifm-option-a")}
SAFEGUARDS = [*FIELD_CASE_IDS, *BY_AREA, "renewed", "renewed-as-it-was", "cap-falls", "baseline-leaves", "burnt-farm"]
RESPONSE = '=1+1 <b>replanted</b> #panic("x") {0}'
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


def field_case(portfolio, name, case=None, **settings):
    """A project of tests/safeguards/cases, under its folder's name or another."""
    folder = shutil.copytree(FIELD_CASES / (case or name) / "portfolio", portfolio / name)
    configure(folder, id=name, **settings)
    return folder


def _keep_plots(folder, keeps):
    for table in ("plots.csv", "trees.csv"):
        edit_rows(folder / table, lambda rows: [row for row in rows if keeps(row)])


def _by_area(portfolio, name, case):
    """Two contracts of one stratum are left a single plot, and the strata close a campaign on different days."""
    folder = variant(portfolio, name, case, parameters={"plot_weights": "area"})
    _keep_plots(folder, lambda row: row["contract_id"] not in ("C102", "C103") or row["plot_id"] == "1")
    each_row(folder / "plots.csv", lambda row: row["contract_id"][:2] == "C2" and {"date": row["date"][:8] + "01"})
    return folder


def _renewed(portfolio):
    """C101 shrinks, C102 is renewed with more land, C301 is split in two, and C401 and C402 merge with more."""
    folder = variant(portfolio, "renewed", "ucc-permanent", parameters={"plot_weights": "area"})
    names = ("contract_id", "area_ha", "start_date", "end_date", "registry_id", "initial_stock_tco2e_ha")
    ends, starts = "2027-06-30", "2027-07-01"
    rows = [
        *(("C101", 11.9, "", "2024-06-30", "", ""), ("C101", 9, "2024-07-01", "", "", "")),
        *(("C102", 15.2, "", ends, "F-2", ""), ("C102b", 20, starts, "", "f2", 40)),
        *(
            ("C301", 15.6, "", ends, "F-3", ""),
            ("C301a", 10, starts, "", "F-3", 30),
            ("C301b", 8, starts, "", "F-3", 5),
        ),
        *(("C401", 5.3, "", ends, "F-4", ""), ("C402", 4, "", ends, "F-4", ""), ("C401b", 12, starts, "", "F-4", 9)),
    ]
    known = {row["contract_id"]: row for row in read_rows(folder / "contracts.csv")}
    changed = [known[row[0][:4]] | dict(zip(names, row, strict=True)) for row in rows]
    write_rows(folder / "contracts.csv", [*changed, known["C201"], known["C202"], known["C302"]])
    now = {"C102": "C102b", "C301": "C301a", "C401": "C401b"}
    _keep_plots(folder, lambda row: (row["campaign"], row["contract_id"]) != ("2029", "C402"))
    for table in ("plots.csv", "trees.csv"):
        each_row(
            folder / table,
            lambda row: row["campaign"] == "2029" and {"contract_id": now.get(row["contract_id"], row["contract_id"])},
        )


def _renewed_as_it_was(portfolio):
    """C101 is renewed as Z, which sorts after C102, between its own plots of 2026 and its stratum's last."""
    folder = variant(portfolio, "renewed-as-it-was", "ucc-permanent", parameters={"plot_weights": "area"})
    day = max(row["date"] for row in read_rows(folder / "plots.csv") if row["campaign"] == "2026")
    each_row(folder / "plots.csv", lambda row: row["campaign"] == "2026" and {"date": day})
    renewal = {"contract_id": "Z", "registry_id": "F", "start_date": "2026-01-02", "end_date": ""}
    edit_rows(folder / "contracts.csv", lambda rows: [*rows, rows[0] | renewal])
    changes = {
        "contracts.csv": {None: {"registry_id": "F", "end_date": "2026-01-01"}},
        "plots.csv": {"2026": {"date": "2026-01-01"}, "2029": {"contract_id": "Z"}},
        "trees.csv": {"2029": {"contract_id": "Z"}},
    }
    for table, of in changes.items():
        each_row(folder / table, lambda row, of=of: row["contract_id"] == "C101" and of.get(row.get("campaign")))


def _land_leaves(portfolio, name, case):
    """C102 leaves between the first two campaigns, and the trees are large enough to meet a cap."""
    folder = variant(portfolio, name, case)
    each_row(folder / "contracts.csv", lambda row: {"end_date": "2031-06-30" * (row["contract_id"] == "C102")})
    _keep_plots(folder, lambda row: row["campaign"] == "2029" or row["contract_id"] != "C102")
    each_row(folder / "trees.csv", lambda row: row["dbh_cm"] and {"dbh_cm": float(row["dbh_cm"]) * 2.5})


def burnt_farm(portfolio, name="burnt-farm"):
    """C101 burns between two campaigns, which the second shows. After the last, wind fells a quarter of C301."""
    folder = variant(portfolio, name, "ucc-permanent", parameters={"plot_weights": "area"})
    _keep_plots(folder, lambda row: row["campaign"] != "2029")
    each_row(
        folder / "trees.csv",
        lambda row: (row["campaign"], row["contract_id"]) == ("2026", "C101") and {"status": "dead"},
    )
    fire = {"date": "2025-03-10", "kind": "fire", "contract_id": "C101", "area_ha": 11.9, "response": RESPONSE}
    wind = {"date": "2026-09-02", "kind": "wind", "contract_id": "C301", "area_ha": 7.8, "loss_pct": 50}
    write_rows(folder / "disturbances.csv", [fire, wind])
    return folder


def _safeguards(portfolio):
    for name in FIELD_CASE_IDS:
        field_case(portfolio, name)
    for name, case in BY_AREA.items():
        _by_area(portfolio, name, case)
    _renewed(portfolio)
    _renewed_as_it_was(portfolio)
    _land_leaves(portfolio, "cap-falls", "ifm-option-a")
    _land_leaves(portfolio, "baseline-leaves", "ifm-option-b")
    burnt_farm(portfolio)


def write_portfolio(portfolio):
    _safeguards(portfolio)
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
