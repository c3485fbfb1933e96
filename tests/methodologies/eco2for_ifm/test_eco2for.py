"""A small project, credited from exact remote estimates, whose figures are worked out here."""

import re
from datetime import date

import pytest
from pytest import approx

from rodal.methodologies.eco2for_ifm import METHODOLOGY
from tests.methodologies.spain import CO2_PER_C, assert_formulas_give_their_values, changed_case, evaluated_together
from tests.methodologies.spain_pine import (
    BASELINE,
    CONTRACTS,
    CUT_BASELINE,
    FIRST,
    HARVESTS,
    OPTION_A,
    PRODUCTS,
    PROJECT,
    SCORES,
    SECOND,
    TREES,
    growth,
    remote,
    small,
    tables,
)
from tests.support.projects import Evaluated

LATE = CONTRACTS + "A,Pinus sylvestris,2025,10,s\nB,Pinus sylvestris,2027,10,s\n"
WITH_PRODUCTS = {"pools": ["wood_products"]}
CUTS = HARVESTS + "2027-03-15,s,Pinus sylvestris,100\n2031-03-15,s,pino albar,60\n2040-03-15,s,Pinus sylvestris,999\n"

TOTALS = {
    "option B": ({}, {"removals": 15 * TREES, "baseline": 5 * TREES, "above_cap": 0, "buffer": TREES}),
    "option A": (
        OPTION_A | tables(remote_stocks=remote(("2029", 9, 0, "2029-12-31"))),
        {"removals": 9 * TREES, "baseline": 0},
    ),
    "option A with an opening stock": (
        OPTION_A | {"strata": {"s": {"initial_stock_tco2e_ha": 7}}},
        {"removals": 55 * TREES - 70},
    ),
    "a remote estimate's uncertainty": (
        {"pools": ["dead_wood"], "parameters": {"dead_wood_pct": 5}}
        | tables(remote_stocks=remote(("2029", 55, 20, "2029-12-31"))),
        {"removals": 1.05 * 15 * TREES, "uncertainty_discount": 1.05 * 5.5 * TREES, "baseline": 1.05 * 5 * TREES},
    ),
    "part of a year at both ends": (
        {"start_date": "2025-07-01"} | tables(remote_stocks=remote(("2028", 55, 0, "2028-03-01"))),
        {"baseline": (184 / 365 + 2 + 61 / 366) * TREES},
    ),
    "land that joins late": (
        tables(contracts=LATE),
        {"removals": (55 - 40 + 55 - 42) * TREES, "baseline": (5 + 3) * TREES},
    ),
    "land that joins late, with a key that changes nothing": (
        tables(contracts=LATE) | {"parameters": {"charge_growth_before_joining": True}},
        {"removals": (55 - 40 + 55 - 42) * TREES, "baseline": (5 + 3) * TREES},
    ),
    "an older inventory, named at the top": (
        {"pine": {"increment_m3_ha_yr": 2, "bef": 1.5}, "initial_inventory_year": 2021, "rotation_years": 30},
        {"removals": (55 - 46) * TREES},
    ),
    "a stratum with neither rows nor plots": (
        tables(contracts=CONTRACTS + "A,Pinus sylvestris,2025,10,s\nB,Pinus sylvestris,2025,10,t\n"),
        {"removals": 15 * TREES, "baseline": 5 * TREES},
    ),
    "a volume for biomass": (
        {"pine": {"bef": 1.6}}
        | tables(growth=growth(((0, 50, ""), (30, 200, "")), ((0, 50, ""), (30, 80, "")), "volume_m3_ha")),
        {"removals": 15 * TREES, "baseline": 5 * 0.8 * TREES},
    ),
    "an older inventory": (
        {"pine": {"increment_m3_ha_yr": 2, "bef": 1.5}, "parameters": {"initial_inventory_year": 2021}},
        {"removals": (55 - 46) * TREES, "baseline": 5 * (70 - 46) / 30 * TREES},
    ),
    "products age between campaigns": (
        WITH_PRODUCTS | tables(harvests=CUTS, remote_stocks=remote(FIRST, SECOND)),
        {"removals": 30 * TREES + PRODUCTS * (50 * (0.3 + 0.4 * 13 / 20) + 30 * (0.3 + 0.4 * 17 / 20))},
    ),
    "only long-lived products outlast 20 years": (
        WITH_PRODUCTS
        | {"parameters": {"waste_pct": 0}}
        | tables(harvests=CUTS[: CUTS.index("2031")], remote_stocks=remote(FIRST, ("2050", 70, 0, "2050-12-31"))),
        {"removals": 30 * TREES + 50 * 0.47 * CO2_PER_C * 0.3},
    ),
    "harvests with the pool left out": (tables(harvests=CUTS), {"removals": 15 * TREES}),
    "a baseline that cuts": (
        WITH_PRODUCTS
        | tables(growth=growth(baseline=CUT_BASELINE), remote_stocks=remote(("2036", 55, 0, "2036-12-31"))),
        {"baseline": (27 - 40) * TREES + 250 * PRODUCTS * (0.3 + 0.4 * 18 / 20)},
    ),
    "a loss": (tables(remote_stocks=remote(("2029", 41, 0, "2029-12-31"))), {"reversal": 4 * TREES, "buffer": 0}),
}

FINDINGS = {
    "short permanence": ({"permanence_years": 29}, "error", "permanence_too_short", "is 29"),
    "under a hectare": (
        tables(contracts=CONTRACTS + "A,Pinus sylvestris,2025,0.99,s\n"),
        "error",
        "area_too_small",
        "0.99 ha",
    ),
    "old inventory": (
        {"parameters": {"initial_inventory_year": 2014}},
        "error",
        "initial_inventory_too_old",
        "11 years",
    ),
    "no root ratio": (
        {"pine": {"root_ratio": None}} | tables(remote_stocks=remote()),
        "error",
        "no_root_ratio",
        "Pinus sylvestris",
    ),
    "different starts": (
        tables(growth=growth(baseline=((0, 39, ""), (30, 70, "")))),
        "error",
        "scenarios_start_differently",
        "row 4",
    ),
    "no baseline": (tables(growth=growth(baseline=())), "error", "scenarios_start_differently", "0 in the other"),
    "no project": (tables(growth=growth((), ((30, 9, ""),))), "error", "stratum_without_opening", "Stratum s"),
    "empty growth": (tables(growth=growth((), ())), "error", "missing_table", "no rows"),
    "no growth": (tables(growth=None), "error", "missing_table", "growth"),
    "only year 0": (tables(growth=growth(PROJECT[:1], BASELINE[:1])), "error", "growth_without_years", "after 0"),
    "baseline ends early": (
        tables(growth=growth(baseline=((0, 40, ""), (5, 45, "")))),
        "warning",
        "growth_ends_early",
        "row 5",
    ),
    "baseline ends before the campaign": (
        tables(growth=growth(baseline=((0, 40, ""), (4, 44, "")))),
        "error",
        "campaign_after_growth",
        "row 5: The baseline of Pinus sylvestris in stratum s stops in 2028",
    ),
    "a smaller least diameter": ({"parameters": {"min_dbh_cm": 2}}, "warning", "parameter_earns_more", "than the 5"),
    "one reference twice, after a change of area": (
        tables(
            contracts="contract_id,species,planting_year,area_ha,stratum,start_date,end_date,cadastral_reference\n"
            "A,Pinus sylvestris,2025,5,s,,2026-12-31,12A3\nA,Pinus sylvestris,2025,4,s,2027-01-01,,12A3\n"
            "B,Pinus sylvestris,2028,4,t,,,12A3\n"
        ),
        "error",
        "repeated_cadastral_reference",
        "row 4",
    ),
    "a bad value in a key's other place": ({"rotation_years": 0}, "error", "invalid_setting", "rotation_years is 0"),
    "a key in two places": (
        {"rotation_years": 30, "parameters": {"rotation_years": 40}},
        "error",
        "invalid_setting",
        "another as parameters.rotation_years",
    ),
    "calendar years": (tables(growth=growth(((0, 40, ""), (2054, 130, "")))), "error", "out_of_range", "2054"),
    "no biomass": (tables(growth=growth(((0, 40, ""), (30, "", "")))), "error", "growth_without_biomass", "row 3"),
    "cut over all": (tables(growth=growth(((0, 40, ""), (30, 130, 101)))), "error", "out_of_range", "101"),
    "cut at the start": (
        tables(growth=growth(*[((0, 40, 5), (30, 70, ""))] * 2)),
        "error",
        "cut_in_year_zero",
        "year 1",
    ),
    "year twice": (tables(growth=growth(more="project,s,Pinus sylvestris,30,1,\n")), "error", "repeated_key", "row 6"),
    "year twice, spelt otherwise": (
        tables(growth=growth(more="project,S,pino albar,30,1,\n")),
        "error",
        "repeated_key",
        "spelt otherwise",
    ),
    "misspelt species": (
        tables(growth=growth(more="project,s,Fagus silvatica,30,1,\n")),
        "error",
        "unknown_species",
        "mean Fagus sylvatica",
    ),
    "unknown stratum": (
        tables(growth=growth(more="project,t,Pinus sylvestris,30,1,\n")),
        "error",
        "unknown_stratum",
        "row 6",
    ),
    "unknown scenario": (
        tables(growth=growth(more="maybe,s,Pinus sylvestris,30,1,\n")),
        "error",
        "unknown_value",
        "maybe",
    ),
    "blank row": (tables(growth=growth(more="project,s,,,1,\n")), "error", "missing_value", "row 6"),
    "volume with no density": (
        {"pine": {"wood_density": None}} | tables(growth=growth(column="volume_m3_ha")),
        "error",
        "volume_without_density",
        "wood_density",
    ),
    "past the table": (
        tables(remote_stocks=remote(("2055", 99, 0, "2055-01-20"))),
        "error",
        "campaign_after_growth",
        "ends in 2054",
    ),
    "one reference twice": (
        tables(
            contracts="contract_id,species,planting_year,area_ha,stratum,Referencia catastral\n"
            "A,Pinus sylvestris,2025,5,s,12a 3\nB,Pinus sylvestris,2025,5,s,12A3\n"
        ),
        "error",
        "repeated_cadastral_reference",
        "row 3",
    ),
    "denied": ({"declarations": {"no_burning": False}}, "error", "condition_not_met", "no_burning"),
    "cut before the start": (
        tables(harvests=HARVESTS + "2024-12-31,s,Pinus sylvestris,1\n"),
        "error",
        "harvest_outside_contract_life",
        "2024-12-31",
    ),
    "negative cut": (
        tables(harvests=HARVESTS + "2026-12-31,s,Pinus sylvestris,-1\n"),
        "error",
        "out_of_range",
        "harvests.csv, row 2",
    ),
    "cut with no density": (
        WITH_PRODUCTS | {"pine": {"wood_density": None}} | tables(harvests=CUTS),
        "error",
        "volume_without_density",
        "was cut",
    ),
    "baseline with no shares": (
        WITH_PRODUCTS
        | {"pine": {"long_lived_pct": None, "medium_lived_pct": None}}
        | tables(growth=growth(baseline=CUT_BASELINE)),
        "warning",
        "no_product_shares",
        "long_lived_pct",
    ),
    "undated image": (tables(remote_stocks=remote(("first", 55, 0, ""))), "error", "remote_stock_undated", "first"),
    "image before the start": (
        tables(remote_stocks=remote(("x", 55, 0, "2020-01-20"))),
        "error",
        "remote_stock_outside_contract_life",
        "2020-01-20",
    ),
    "two images on a day": (
        tables(remote_stocks=remote(FIRST, ("x", *FIRST[1:]))),
        "error",
        "campaigns_on_one_day",
        "row 3",
    ),
    "image of an unknown species": (
        tables(contracts=CONTRACTS + "A,Abies alba,2025,10,s\n"),
        "error",
        "remote_stock_without_species",
        "Abies alba",
    ),
    "a score of four": (
        tables(biodiversity=SCORES + "2029,structure,layers,4\n,,x,1\n"),
        "error",
        "out_of_range",
        "at most 3",
    ),
    "unknown pillar": (tables(biodiversity=SCORES + "2029,beauty,views,3\n"), "error", "unknown_value", "beauty"),
    "no permanence": ({"permanence_years": None}, "warning", "not_declared", "permanence_years"),
    "not declared": ({}, "warning", "not_declared", "declarations.tenure"),
    "not grown forward": (
        {"parameters": {"initial_inventory_year": 2015}},
        "warning",
        "inventory_not_grown_forward",
        "10 year",
    ),
    "late inventory": (
        {"parameters": {"initial_inventory_year": 2026}},
        "warning",
        "initial_inventory_after_start",
        "2026",
    ),
    "six years between": (
        tables(remote_stocks=remote(FIRST, ("2035", 70, 0, "2035-01-20"))),
        "warning",
        "years_between_campaigns",
        "5 years",
    ),
    "shorter than the permanence": ({"permanence_years": 31}, "warning", "growth_too_short", "permanence_years is 31"),
    "shorter than the rotation": (
        {"parameters": {"rotation_years": 80}},
        "warning",
        "growth_too_short",
        "rotation_years is 80",
    ),
    "project ends early": (
        tables(growth=growth(((0, 40, ""), (20, 100, "")))),
        "warning",
        "growth_ends_early",
        "year 20",
    ),
    "below the baseline": (
        tables(growth=growth(((0, 40, ""), (30, 60, "")))),
        "warning",
        "ends_below_baseline",
        "206.8",
    ),
    "products left out": (
        tables(growth=growth(baseline=CUT_BASELINE)),
        "warning",
        "wood_products_left_out",
        "In 2034 the baseline holds 244.3",
    ),
    "whole stand under A": (OPTION_A, "warning", "option_a_with_whole_stand", "inventory_option to B"),
    "old stand cut under A": (
        OPTION_A | WITH_PRODUCTS | tables(harvests=CUTS),
        "warning",
        "harvest_of_old_stand",
        "new planting",
    ),
    "planted earlier under A": (
        OPTION_A | tables(contracts=CONTRACTS + "A,Pinus sylvestris,2020,10,s\n"),
        "warning",
        "opening_stock_advised",
        "2020",
    ),
    "opening stock under B": (
        {"strata": {"s": {"initial_stock_tco2e_ha": 7}}},
        "warning",
        "opening_stock_ignored",
        "year 0",
    ),
    "more cut than stands": (
        WITH_PRODUCTS | tables(harvests=HARVESTS + "2027-03-15,s,Pinus sylvestris,1301\n" * 2),
        "warning",
        "harvest_over_stock",
        "more than 1300 t",
    ),
    "dated by name": (
        tables(remote_stocks=remote(("2029", 55, 0, ""))),
        "warning",
        "remote_stock_dated_by_name",
        "31 December",
    ),
    "biodiversity falls": (
        tables(
            biodiversity="Campaña;Pilar;Indicador;Puntuación\n2029;Paisaje;a;1\n2029;Estructura;b;2\n2025;Paisaje;a;3\n2025;Paisaje;b;2\n"
        ),
        "warning",
        "biodiversity_falls",
        "from 5 in campaign 2025 to 3 in 2029",
    ),
}

CLEAR_FELLED = ((0, 40, ""), (15, 85, 100), (30, 45, ""))
OTHERS = {
    "clear felled": tables(growth=growth(CLEAR_FELLED, ((0, 40, ""), (30, 10, "")))),
    "in Spanish": tables(
        growth="Escenario;Estrato;Especie;Año;Biomasa aérea (t/ha);Corta (%)\nProyecto;s;pino albar;30;130;\n"
        "Proyecto;s;pino albar;0;40;\nLínea base;s;pino albar;0;40;\nLínea base;s;pino albar;30;70;\n",
        harvests="Data de corte;Estrato;Espécie;Volume colhido (m³)\n15/03/2027;s;Pinus sylvestris;100\n",
    ),
}


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    parent = tmp_path_factory.mktemp("eco2for")
    settings = {name: case[0] for name, case in (TOTALS | FINDINGS).items()} | OTHERS
    return dict(zip(settings, evaluated_together([small(parent, **keys) for keys in settings.values()]), strict=True))


@pytest.mark.parametrize("name", TOTALS)
def test_credits(projects, name):
    expected = TOTALS[name][1]
    assert {term: projects[name].total(f"{term}_tco2e") for term in expected} == approx(expected)
    assert_formulas_give_their_values(projects[name])


@pytest.mark.parametrize("name", FINDINGS)
def test_findings_name_the_bad_input(projects, name):
    _, severity, rule, words = FINDINGS[name]
    assert any(words in finding.message.en for finding in projects[name].findings(rule, severity))
    assert bool(projects[name].findings(severity="error")) == (severity == "error")


def test_a_sound_project_has_only_its_open_declarations_and_its_dates(projects):
    assert {finding.rule for finding in projects["option B"].findings()} <= {"not_declared", "future_date"}


def test_with_no_cut_there_is_no_cap(projects):
    project = projects["option B"]
    assert project.rows("fixed_values") == []
    assert [row["net_tco2e"] for row in project.rows("projections")] == approx([2 * TREES] * 30)


def test_years_left_out_run_from_the_stock_after_the_cut_and_the_cap_is_their_mean(projects):
    project = projects["clear felled"]
    standing = [40 + 3 * year for year in range(1, 15)] + [3 * year for year in range(16)]
    gains = [mass - (40 - year) for year, mass in enumerate(standing, 1)]
    cap = sum(gains) / 30
    assert [row["project_trees_tco2e"] / TREES for row in project.rows("scenario_stocks")] == approx([40, *standing])
    fixed = {row["name"]: row["value"] for row in project.rows("fixed_values")}
    assert fixed == approx({"cap_tco2e": cap * TREES, "cap_area_ha": 10, "cap_tco2e_ha.s": cap * TREES / 10})
    nets = [row["net_tco2e"] / TREES for row in project.rows("projections")]
    assert [sum(nets[:year]) for year in range(1, 31)] == approx([min(gain, cap) for gain in gains])
    assert project.total("net_tco2e") == approx(min(20, cap) * TREES)


def test_tables_in_spanish_and_portuguese_give_the_same(projects):
    assert projects["in Spanish"].rows("credits") == projects["option B"].rows("credits")


def test_biodiversity_is_summed_by_pillar_and_campaign(projects):
    rows = projects["biodiversity falls"].rows("biodiversity_scores")
    assert [(r["campaign"], r["landscape"], r["structure"], r["total"]) for r in rows] == [
        ("2025", 5, None, 5),
        ("2029", 1, 2, 3),
    ]


def test_a_fixed_cap_holds_even_if_the_table_no_longer_cuts(tmp_path):
    project = Evaluated(small(tmp_path, **tables(remote_stocks=remote(FIRST, SECOND))), fixed={"cap_tco2e": 50.0})
    assert (project.total("net_tco2e"), project.total("net_tco2e", "projections")) == approx((50, 50))
    later = [row for row in project.rows("credits") if row["period"] == "2034"]
    assert {(row["net_tco2e"], row["reversal_tco2e"]) for row in later} == {(0, 0)}
    assert project.findings("cap_is_fixed", "warning")


def test_as_of_leaves_out_a_later_image_that_only_its_name_dates(tmp_path):
    folder = small(tmp_path, **tables(remote_stocks=remote(FIRST, ("2034", 70, 0, ""))))
    assert [row["period"] for row in Evaluated(folder, as_of=date(2034, 6, 1)).rows("periods")] == ["2029"]


def test_plots_are_credited_where_there_is_also_an_image(tmp_path):
    images = remote(("2029", 500, 1, "")).replace(",s,", ",open pine,")
    project = Evaluated(changed_case("ifm-option-b", tmp_path, {"remote_stocks": images}))
    assert project.rows("credits") == Evaluated(changed_case("ifm-option-b", tmp_path)).rows("credits")
    assert project.findings("remote_stock_disagrees")


def test_permanent_plots_are_still_discounted_on_the_stock(tmp_path):
    project = Evaluated(changed_case("ifm-option-a", tmp_path, plots="permanent"))
    assert {(row["method"], row["discount_basis"]) for row in project.rows("stock_changes")} == {
        ("independent", "stock")
    }


@pytest.mark.parametrize("name", ["ifm-option-a", "ifm-option-b"])
def test_the_cases_formulas_give_their_values(tmp_path, name):
    assert_formulas_give_their_values(Evaluated(changed_case(name, tmp_path)))


def test_the_equations_have_the_documents_numbers():
    cited = re.findall(r"eco2for, eq\. ([0-9, ]+)", "; ".join(equation.source for equation in METHODOLOGY.equations))
    plain_sums = {3, 4, 9}
    assert {int(number) for numbers in cited for number in numbers.split(",")} == set(range(1, 23)) - plain_sums


def test_modelled_terms_cite_their_equations(tmp_path):
    terms = Evaluated(changed_case("ifm-option-b", tmp_path)).rows("credit_terms")
    sources = {(term["term"], term["item"]): term["equation_sources"] for term in terms}
    assert "eco2for, §8.1.2" in sources["baseline", "trees"]
    assert "eco2for, eq. 12" in sources["removals", "dead_wood"]
    assert "eco2for, eq. 14" in sources["removals", "wood_products"]
