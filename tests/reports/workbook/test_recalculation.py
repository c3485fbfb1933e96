"""LibreOffice works each workbook out from its formulas alone."""

import shutil

import pytest
import yaml

from rodal.reports.workbook.summary import AGREES, DIFFERS
from tests.reports.made_up import CASE_IDS, SAFEGUARDS, each_row
from tests.reports.workbook.spreadsheets import Editor, recalculated, records, values, verdict, workbook_of
from tests.support.projects import Evaluated, configure, query, read_rows

VARIANTS = ["weibull", "curtis", "model-share", "wetland-discount", "own-formulas", "closing", "arr-closing", "remote"]
VARIANTS += ["hostile", "bare", "unmeasured", *SAFEGUARDS]
OUTCOMES = {"Net": "net_tco2e", "Buffer": "buffer_tco2e", "Tradable": "tradable_tco2e", "Reversal": "reversal_tco2e"}


def diameters(factor_of):
    """Scales each diameter by what `factor_of` gives for its campaign, contract, plot and tree."""

    def change(book, folder):
        def in_book(row):
            return row["Diameter, d (cm)"] * factor_of(row["Campaign"], row["Contract"], row["Plot"], row["Tree"])

        def in_file(row):
            factor = factor_of(row["campaign"], row["contract_id"], row["plot_id"], row["tree_id"])
            return row["dbh_cm"] and {"dbh_cm": float(row["dbh_cm"]) * factor}

        book.set_column("Stems", "Diameter, d (cm)", in_book)
        each_row(folder / "trees.csv", in_file)

    return change


def setting(cell_name, value, *keys):
    def change(book, folder):
        book.set_name(cell_name, value)
        settings = level = yaml.safe_load((folder / "project.yaml").read_text(encoding="utf-8"))
        for key in keys[:-1]:
            level = level.setdefault(key, {})
        level[keys[-1]] = value
        configure(folder, **settings)

    return change


def area(contract_id, old_ha, new_ha):
    def change(book, folder):
        book.set_column(
            "Contracts",
            "Area (ha)",
            lambda r: new_ha if (r["Contract"], r["Area (ha)"]) == (contract_id, old_ha) else None,
        )
        each_row(
            folder / "contracts.csv",
            lambda r: (r["contract_id"], float(r["area_ha"])) == (contract_id, old_ha) and {"area_ha": new_ha},
        )

    return change


def own_opening(book, folder):
    book.set_column("Opening stocks", "Its stock (tCO2e/ha)", lambda row: 70 if row["Contract"] == "B" else None)
    each_row(folder / "contracts.csv", lambda row: row["contract_id"] == "B" and {"initial_stock_tco2e_ha": 70})


def litres(book, folder):
    number, _ = next((n, row) for n, row in enumerate(read_rows(folder / "fuel.csv"), 2) if row["date"] < "2023")
    book.set_column("Events", "litres", lambda row: 9000 if row["Row"] == number else None)
    rows = iter(range(2, 1000))
    each_row(folder / "fuel.csv", lambda _: {"litres": 9000} if next(rows) == number else None)


def first_tree(campaign, factor):
    """Its height was measured, so its curve and the other stems' heights move too."""
    return diameters(lambda *key: factor if key == (campaign, "C101", "1", "1") else 1)


def uncorrelated(campaign):
    """The first three trees of a plot have measured heights. They stay, so that every curve still rises."""
    return diameters(
        lambda c, _, plot, tree: (1.9 if int(plot) % 2 else 0.55) if c == campaign and int(tree) > 3 else 1
    )


TEAK, PINE = ("species", "Tectona grandis"), ("species", "Pinus sylvestris")
EDITS = {
    "diameter": ("ucc-permanent", first_tree("2023", 1.4)),
    "diameter-on-curtis": ("curtis", diameters(lambda c, contract, p, tree: 1.2 if tree == "1" else 1)),
    "diameter-on-difference": ("arr-temporary", first_tree("v1", 2.5)),
    "diameter-under-the-least": ("own-formulas", first_tree("v2", 0.2)),
    "diameter-under-a-cap": ("ifm-option-a", diameters(lambda *_: 1.8)),
    "diameter-in-a-wetland": ("wetland-discount", diameters(lambda *key: 1.3 if key[2] == "1" else 1)),
    "diameter-with-a-model-share": ("model-share", first_tree("v2", 2)),
    "correlation-lost-to-stock": ("ucc-permanent", uncorrelated("2026")),
    "correlation-lost-to-difference": ("arr-permanent", uncorrelated("v2")),
    "density": ("ucc-permanent", setting("species_tectona_grandis_wood_density", 0.63, *TEAK, "wood_density")),
    "share-in-a-baseline": (
        "ifm-option-b",
        setting("species_pinus_sylvestris_long_lived_pct", 45, *PINE, "long_lived_pct"),
    ),
    "root-ratio": ("ifm-option-a", setting("species_pinus_sylvestris_root_ratio", 0.5, *PINE, "root_ratio")),
    "carbon-fraction": ("ucc-temporary", setting("carbon_fraction", 0.45, "parameters", "carbon_fraction")),
    "buffer": ("ucc-temporary", setting("buffer_pct", 31, "parameters", "buffer_pct")),
    "confidence": ("ucc-temporary", setting("confidence_pct", 99, "parameters", "confidence_pct")),
    "soil": ("ihobe-no-till", setting("soil_organic_matter_pct", 2.5, "soil", "organic_matter_pct")),
    "area": ("closing", area("C101", 11.9, 30)),
    "area-as-a-weight": ("ucc-permanent-by-area", area("C102", 15.2, 60)),
    "diameter-in-a-single-plot": ("arr-temporary-by-area", diameters(lambda *key: 1.3 if key[1] == "C102" else 1)),
    "correlation-lost-by-area": ("arr-permanent-by-area", uncorrelated("v2")),
    "area-after-a-change": ("renewed", area("C101", 9, 14)),
    "area-before-a-renewal": ("renewed", area("C301", 15.6, 6)),
    "area-that-stays-under-a-cap": ("cap-falls", area("C101", 7.1, 20)),
    "area-that-leaves-a-cap": ("cap-falls", area("C102", 14.5, 40)),
    "area-that-leaves-a-baseline": ("eco-contract-ends-overcharged", area("B", 100, 60)),
    "own-opening-stock": ("late-land-own-opening", own_opening),
    "stratums-opening-stock": (
        "late-land-own-opening",
        setting("strata_s_initial_stock_tco2e_ha", 25, "strata", "S", "initial_stock_tco2e_ha"),
    ),
    "litres": ("ucc-permanent", litres),
}


@pytest.fixture(scope="module")
def books(portfolio, warehouse, tmp_path_factory):
    """By name: the values as written, those that LibreOffice gets, and for an edit the project edited alike."""
    folder = tmp_path_factory.mktemp("books")
    paths = {name: workbook_of(warehouse, name, folder / f"{name}.xlsx") for name in (*CASE_IDS, *VARIANTS)}
    paths["spanish"] = workbook_of(warehouse, "arr-permanent", folder / "spanish.xlsx", "es")
    paths["from-plots"] = workbook_of(warehouse, "wetland", folder / "from-plots.xlsx", most_stems=100)
    edited = {}
    for name, (project_id, change) in EDITS.items():
        book, edited[name] = Editor(paths[project_id]), shutil.copytree(portfolio / project_id, folder / name)
        change(book, edited[name])
        paths[name] = book.save(folder / f"{name}.xlsx")
    again = recalculated(list(paths.values()), folder / "again")
    return {
        name: (path, values(copy), edited.get(name)) for (name, path), copy in zip(paths.items(), again, strict=True)
    }


def credits_in(sheets):
    rows = records(sheets["Credits"]) if "Credits" in sheets else []
    return {(r["Period"], int(r["Vintage"]), column): r[name] for r in rows for name, column in OUTCOMES.items()}


def credits_of(rows):
    expected = {(row["period"], row["vintage"], column): row[column] for row in rows for column in OUTCOMES.values()}
    return pytest.approx(expected, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("project_id", CASE_IDS + VARIANTS)
def test_formulas_alone_give_the_warehouses_credits(books, warehouse, project_id):
    _, sheets, _ = books[project_id]
    assert credits_in(sheets) == credits_of(query(warehouse, f"from credits where project_id = '{project_id}'"))
    assert verdict(sheets) == AGREES.en


@pytest.mark.parametrize("name", [*CASE_IDS, *VARIANTS, "spanish", "from-plots"])
def test_every_cached_value_is_what_its_formula_gives(books, name):
    path, again, _ = books[name]
    for sheet, rows in values(path).items():
        for cached, worked_out in zip(rows, again[sheet], strict=True):
            expected = [pytest.approx(cell, rel=1e-7, abs=1e-7) if type(cell) is float else cell for cell in worked_out]
            assert cached == expected, sheet


def test_the_projects_take_every_way_of_discounting(warehouse):
    assert {row["discount_basis"] for row in query(warehouse, "from stock_changes")} == {
        *("stock", "difference", "remeasured", "model", "none")
    }
    closed = query(warehouse, "select distinct discount_basis from stock_changes where closing_tco2e = 0")
    assert {row["discount_basis"] for row in closed} == {"stock", "difference"}
    assert query(warehouse, "from stratum_stocks where basis = 'remote'")
    by_area = "from stock_changes join stratum_stocks using (project_id, campaign, stratum) where plot_weights = 'area'"
    assert {row["discount_basis"] for row in query(warehouse, by_area)} == {"stock", "difference", "remeasured"}
    formulas = " ".join(row["formula"] for row in query(warehouse, "select distinct formula from credit_terms"))
    assert all(name in formulas for name in ("earlier_cap_tco2e", "left_tco2e_ha", "earned_ha_yr", "stocked_share"))


def test_with_too_many_stems_it_starts_from_the_plots(books, warehouse):
    _, sheets, _ = books["from-plots"]
    assert "Stems" not in sheets
    assert "Stems" in books["wetland"][1]
    assert credits_in(sheets) == credits_of(query(warehouse, "from credits where project_id = 'wetland'"))


def test_in_spanish(books):
    _, sheets, _ = books["spanish"]
    assert verdict(sheets) == AGREES.es
    assert {"Resumen", "Créditos", "Fustes", "Parámetros"} <= set(sheets)


@pytest.mark.parametrize("name", EDITS)
def test_a_change_gives_what_rodal_gives_for_the_same_change(books, warehouse, name):
    _, sheets, folder = books[name]
    project_id = EDITS[name][0]
    # The cap is a parameter in the workbook, as it is for Rodal after a first issuance.
    fixed = {r["name"]: r["value"] for r in query(warehouse, f"from fixed_values where project_id = '{project_id}'")}
    evaluated = Evaluated(folder, fixed=fixed)
    assert credits_in(sheets) == credits_of(evaluated.rows("credits"))
    assert credits_in(sheets) != credits_of(query(warehouse, f"from credits where project_id = '{project_id}'"))
    assert verdict(sheets) == DIFFERS.en
    if name.startswith("correlation"):
        assert any(r["correlation"] and r["method"] == "independent" for r in evaluated.rows("stock_changes"))
    if name.endswith("cap"):
        assert evaluated.total("above_cap_tco2e") > 0
