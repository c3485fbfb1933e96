"""Expected values are worked out here from the guide's tables."""

import itertools
import re

import numpy as np
import pytest
from pytest import approx

from rodal.methodologies.ihobe_ex_ante import METHODOLOGY, factors
from tests.methodologies.spain import CO2_PER_C, assert_formulas_give_their_values, changed_case, evaluated_together

AREA = 3 * CO2_PER_C
"""From t C/ha to t CO2 on the cases' 3 ha."""
TILLED = {"land_use": "annual_crop", "management": "full_tillage", "inputs": "medium"}
GRASS = {"land_use": "grassland", "management": "nominal", "inputs": "medium"}
FROM_THE_MAP = {"stock_tc_ha": 50, "organic_matter_pct": None, "bulk_density_g_cm3": None, "lithology": 5}
PINE = {"land_use": "forest", "species": "Pinus radiata", "standing_m3_ha": 300, "harvest_method": "cable_manual"}


def forest(*plantings, **keys):
    return {"land_use": "forest", "planting": [{"trees": 1000} | planting for planting in plantings], **keys}


def oak_curve(age):
    """Quercus robur in MITECO's table."""
    return np.where(
        age > 40, 0.34 * age / 40, np.interp(age, (0, 20, 25, 30, 35, 40), (0, 0.07, 0.16, 0.19, 0.22, 0.34))
    )


def oak_mean(years):
    return oak_curve((np.arange(years * 100) + 0.5) / 100).mean()


def oaks(permanence, **keys):
    return {"permanence_years": permanence, "current": GRASS, "future": forest({"species": "Quercus robur", **keys})}


def felled(**keys):
    return oaks(30) | {"current": PINE | keys}


BALANCES = {
    "carbon_pct": (
        {"soil": {"stock_tc_ha": None, "carbon_pct": 2, "bulk_density_g_cm3": 1.2}},
        {"soil_start_tc_ha": 72},
    ),
    "an analysis before the map": (
        {"soil": {"carbon_pct": 2, "organic_matter_pct": 9, "bulk_density_g_cm3": 1.2}},
        {"soil_start_tc_ha": 72},
    ),
    "keys in their other places": (
        felled(long_lived_m3_ha=10, carbon_fraction=0.25) | {"rotation_years": 20},
        {"wood_products_tco2e": 10 * 0.38 * 1.2 * 0.25 * AREA, "vegetation_end_tco2e": 70 / 2},
    ),
    "half the way in ten years": ({"permanence_years": 10}, {"soil_end_tc_ha": 50 + (50 * 1.1 * 1.44 - 50) / 2}),
    "no further after twenty": ({"permanence_years": 45}, {"soil_end_tc_ha": 50 * 1.1 * 1.44}),
    "crop to moist grassland": (
        {"future": GRASS | {"management": "improved", "inputs": "high"}},
        {"soil_end_tc_ha": 50 * 1.14 * 1.11 / 0.69, "vegetation_end_tco2e": 0.47 * 2.7 * AREA},
    ),
    "crop to dry grassland": (
        {"future": GRASS, "municipality": "Laguardia"},
        {"soil_end_tc_ha": 50 / 0.76, "vegetation_end_tco2e": 0.47 * 1.6 * AREA, "vegetation_start_tco2e": 4.7 * AREA},
    ),
    "degraded grassland to scrub": (
        {"current": GRASS | {"management": "severely_degraded"}, "future": {"land_use": "scrub"}},
        {"total_tco2e": (50 / 0.7 - 50 + 5.75 - 0.47 * 2.7) * AREA},
    ),
    "a new perennial crop stops at thirty": (
        {"permanence_years": 40, "future": {"land_use": "perennial_crop", "practice": "cubierta vegetal espontanea"}},
        {"vegetation_end_tco2e": 63 * AREA, "soil_end_tc_ha": 50 * 0.72 * 1.15 / 0.69},
    ),
    "a perennial crop that stays": (
        {
            "current": {"land_use": "perennial_crop", "practice": "Laboreo tradicional", "age_years": 12},
            "future": {"land_use": "perennial_crop", "practice": "sown cover"},
        },
        {"vegetation_start_tco2e": 25.2 * AREA, "total_tco2e": (50 * 1.15 * 1.11 / 0.92 - 50) * AREA},
    ),
    "an old vineyard grubbed up": (
        {"current": TILLED | {"land_use": "perennial_crop"}, "future": TILLED},
        {"total_tco2e": (50 * 0.69 / 0.72 - 50 + 4.7 - 63) * AREA, "usable_tco2e": 0, "guarantee_pool_tco2e": 0},
    ),
    "forest at a table age": (
        oaks(30),
        {"vegetation_start_tco2e": 0, "vegetation_end_tco2e": 190, "soil_end_tc_ha": 50 + 0.3 * 82.43},
    ),
    "between table ages": (oaks(37), {"vegetation_end_tco2e": 220 + 120 * 2 / 5}),
    "past the table": (oaks(44), {"vegetation_end_tco2e": 340 * 1.1}),
    "trees stop at 50": (oaks(80), {"vegetation_end_tco2e": 425, "soil_end_tc_ha": 50 + 0.8 * 82.43}),
    "soil stops at 100": (oaks(150), {"soil_end_tc_ha": 132.43}),
    "option B before year 20": (oaks(30, rotation_years=12), {"vegetation_end_tco2e": 70 * 12 / 20 / 2}),
    "option B within the table": (oaks(40, rotation_years=33), {"vegetation_end_tco2e": 1000 * oak_mean(33)}),
    "option B past 50": (oaks(90, rotation_years=70), {"vegetation_end_tco2e": 1000 * oak_mean(50)}),
    "a rotation of the permanence": (oaks(30, rotation_years=30), {"vegetation_end_tco2e": 190}),
    "one rotation for all": (
        oaks(30) | {"future": forest({"species": "Quercus robur"}, {"species": "pino insigne"}, rotation_years=20)},
        {"vegetation_end_tco2e": 70 / 2 + 460 / 2},
    ),
    "a genus, an author and a provenance": (
        oaks(30) | {"future": forest(*({"species": s} for s in ("Acer campestre", "QUERCUS ILEX L.", "Pinus nigra")))},
        {"vegetation_end_tco2e": 220 + 70 + 80},
    ),
    "a bulldozer": (
        felled(harvest_method="skidder_bulldozer"),
        {"soil_loss_tco2e": 17.5 * AREA, "total_tco2e": 190 + (0.3 * 82.43 - 17.5) * AREA},
    ),
    "the standing forest": (
        felled(),
        {
            "total_with_standing_tco2e": 190 + (0.3 * 82.43 - 300 * 0.38 * 1.2 * 0.51) * AREA,
            "national_registry_tco2e": 0,
        },
    ),
    "another conifer": (
        felled(species="Abies alba", long_lived_m3_ha=10) | {"parameters": {"carbon_fraction": 0.25}},
        {"wood_products_tco2e": 10 * 0.4 * 1.5 * 0.25 * AREA},
    ),
    "another broadleaf": (
        felled(species="Juglans regia", long_lived_m3_ha=10),
        {"wood_products_tco2e": 10 * 0.58 * 1.5 * 0.51 * AREA},
    ),
    "a genus's group": (
        felled(species="Eucalyptus nitens", long_lived_m3_ha=10),
        {"wood_products_tco2e": 10 * 0.58 * 1.4 * 0.51 * AREA},
    ),
    "the national registry": (oaks(30), {"national_registry_tco2e": 190, "national_registry_usable_tco2e": 38}),
}

FINDINGS = {
    "short permanence": ({"permanence_years": 9}, "error", "permanence_too_short", "at least 10"),
    "short forest permanence": (oaks(29), "error", "permanence_too_short", "at least 30"),
    "small forest": (
        oaks(30) | {"tables": {"contracts": "contract_id,area_ha\na,0.5\nb,0.4\n"}},
        "error",
        "area_too_small",
        "0.9 ha",
    ),
    "forest cleared": ({"current": PINE}, "error", "forest_converted", "annual_crop"),
    "short rotation": (oaks(30, rotation_years=8), "error", "rotation_too_short", "Quercus robur is 8"),
    "mixed options": (
        oaks(30)
        | {
            "future": forest(
                {"species": "Quercus robur", "rotation_years": 30}, {"species": "Pinus radiata", "rotation_years": 25}
            )
        },
        "error",
        "options_mixed",
        "(Pinus radiata)",
    ),
    "more than stands": (felled(long_lived_m3_ha=301), "error", "long_lived_over_standing", "301"),
    "products with no method": (
        felled(long_lived_m3_ha=1, harvest_method=None),
        "error",
        "no_harvest_method",
        "harvest_method",
    ),
    "over the parcel": (
        {
            "tables": {
                "contracts": "Parcela;Superficie del proyecto (ha);Superficie de la parcela (ha)\na;2,5;3\nb;3,5;3,25\n"
            }
        },
        "error",
        "area_over_parcel",
        "row 3: The project takes 3.5 ha",
    ),
    "two rows over one parcel": (
        {"tables": {"contracts": "contract_id,area_ha,parcel_area_ha,cadastral_reference\na,2,3,X1\nb,2,3,x 1\n"}},
        "error",
        "area_over_parcel",
        "takes 4 ha",
    ),
    "leaves early": (
        {"tables": {"contracts": "contract_id,area_ha,end_date\na,2,2030-01-01\n"}},
        "error",
        "parcel_ends_early",
        "2035-12-31",
    ),
    "no parcels": ({"tables": {"contracts": "contract_id,area_ha\n"}}, "error", "no_contracts", "no contracts"),
    "no area": ({"tables": {"contracts": "contract_id,area_ha\na,\n,2\n"}}, "error", "missing_value", "row 2"),
    "misspelt municipality": ({"municipality": "Lagurdia"}, "error", "unknown_municipality", "Did you mean Laguardia"),
    "misspelt species": (oaks(30, species="Quercus robor"), "error", "unknown_species", "Did you mean Quercus robur"),
    "misspelt with a value": (
        oaks(30, species="Quercus ilx", tco2_per_tree=1),
        "error",
        "unknown_species",
        "Quercus ilex",
    ),
    "misspelt felled species": (
        felled(species="Pinus radiatta"),
        "error",
        "unknown_species",
        "Did you mean Pinus radiata",
    ),
    "products of no species": (felled(species=None, long_lived_m3_ha=1), "error", "unknown_species", "current.species"),
    "felled with no species": (felled(species=None), "warning", "standing_species_not_stated", "current.species"),
    "no soil": ({"soil": {"stock_tc_ha": None}}, "error", "soil_start", "needs one of"),
    "nothing planted": (oaks(30) | {"future": forest()}, "error", "no_planting", "future.planting"),
    "no such lithology": (oaks(30) | {"soil": {"lithology": 3}}, "error", "lithology", "It is 3"),
    "two soils": ({"soil": {"carbon_pct": 1, "bulk_density_g_cm3": 1}}, "warning", "key_not_used", "soil.stock_tc_ha"),
    "no density": ({"soil": {"stock_tc_ha": None, "carbon_pct": 1}}, "error", "soil_start", "bulk_density_g_cm3"),
    "tilled grassland": ({"future": GRASS | {"management": "no_tillage"}}, "error", "soil_factor", "improved, nominal"),
    "crop with no inputs": ({"future": TILLED | {"inputs": None}}, "error", "soil_factor", "future.inputs"),
    "high inputs": ({"future": GRASS | {"inputs": "high"}}, "error", "high_inputs_need_improved", "future.inputs"),
    "misspelt practice": (
        {"future": {"land_use": "perennial_crop", "practice": "laboreo minimmo"}},
        "error",
        "unknown_practice",
        "mean Laboreo mínimo",
    ),
    "practice disagrees": (
        {"future": {"land_use": "perennial_crop", "practice": "No laboreo", "inputs": "medium"}},
        "error",
        "practice_disagrees",
        "implies low",
    ),
    "misspelt use": ({"future": {"land_use": "forrest"}}, "error", "invalid_setting", "Did you mean forest"),
    "no type": ({"current": GRASS}, "warning", "no_project_type", "grassland to annual_crop"),
    "a loss": ({"future": TILLED | {"inputs": "low"}}, "warning", "no_removals", "-44.0"),
    "standing forest": (felled(), "warning", "standing_forest_not_counted", "would be -305.4"),
    "felled with no volume": (felled(standing_m3_ha=None), "warning", "standing_volume_not_stated", "standing_m3_ha"),
    "felled with no method": (felled(harvest_method=None), "warning", "no_harvest_method", "no soil loss"),
    "own species": (
        oaks(30, species="Sequoia sempervirens", tco2_per_tree=1),
        "warning",
        "species_outside_table",
        "Sequoia",
    ),
    "kilograms for tonnes": (oaks(30, tco2_per_tree=19), "warning", "per_tree_value_over_table", "0.190"),
    "too many trees": (oaks(30, trees=12000), "warning", "planting_too_dense", "4000 trees"),
    "provenance": (oaks(30, species="Pinus sylvestris"), "warning", "provenance_assumed", "Pinus sylvestris Pirineos"),
    "pasture's state": ({"future": {"land_use": "scrub"}}, "warning", "soil_factor_assumed", "nominal"),
    "stray key": ({"current": TILLED | {"long_lived_m3_ha": 5}}, "warning", "key_not_used", "current.long_lived_m3_ha"),
    "later parcel": (
        {"tables": {"contracts": "contract_id,area_ha,start_date\na,2,2017-03-25\n"}},
        "warning",
        "parcel_starts_later",
        "2017",
    ),
    "before 2013": ({"start_date": "2012-12-31"}, "warning", "registration_needs", "2013"),
    "unknown history": (oaks(30), "warning", "not_declared", "forest_since_1989"),
}

TYPES = {
    "A": (oaks(30), "A"),
    "B": (felled(), None),
    "C": (oaks(30) | {"current": {"land_use": "forest", "burnt": True}}, "B"),
    "D": (oaks(30) | {"current": {"land_use": "scrub", "forest_since_1989": True}}, None),
    "E": ({}, None),
    "F": ({"current": GRASS, "future": GRASS | {"management": "improved"}}, None),
    "G": ({"future": GRASS}, None),
}

USES = {
    "annual_crop": TILLED,
    "perennial_crop": TILLED | {"land_use": "perennial_crop"},
    "grassland": GRASS,
    "scrub": GRASS | {"land_use": "scrub"},
}
CHANGES = {
    (before, after): {"permanence_years": 30, "current": current, "future": future}
    for (before, current), (after, future) in itertools.product(
        (USES | {"forest": PINE}).items(), (USES | {"forest": oaks(30)["future"]}).items()
    )
}

PARCELS = "contract_id,area_ha,stratum,cadastral_reference\na,1,north,01001A001000010000AA\nb,2,south,short\n"
OTHERS = {
    "parcels": {"tables": {"contracts": PARCELS}, "promoter": "Made up", "declarations": {"approved_plan": True}},
}


@pytest.fixture(scope="module")
def projects(tmp_path_factory):
    """Each is the no-till example on 50 t C/ha, in a moist climate, with the keys given."""
    parent = tmp_path_factory.mktemp("ihobe")
    settings = (
        {name: case[0] for cases in (BALANCES, FINDINGS, TYPES) for name, case in cases.items()} | CHANGES | OTHERS
    )
    folders = [
        changed_case("ihobe-no-till", parent, **(keys | {"soil": FROM_THE_MAP | keys.get("soil", {})}))
        for keys in settings.values()
    ]
    return dict(zip(settings, evaluated_together(folders), strict=True))


@pytest.mark.parametrize("name", BALANCES)
def test_balances(projects, name):
    (row,) = projects[name].rows("ex_ante_balances")
    expected = BALANCES[name][1]
    assert {key: row[key] for key in expected} == approx(expected, rel=1e-6)
    assert projects[name].total("net_tco2e") == approx(max(row["total_tco2e"], 0) / 5)
    assert assert_formulas_give_their_values(projects[name]) == set(), "every input is a row of parameters"


@pytest.mark.parametrize("name", FINDINGS)
def test_findings_name_the_bad_input(projects, name):
    _, severity, rule, words = FINDINGS[name]
    assert any(words in finding.message.en for finding in projects[name].findings(rule, severity))
    assert {finding.rule for finding in projects[name].findings(severity="error")} <= {rule}
    assert bool(projects[name].findings(severity="error")) == (severity == "error")


@pytest.mark.parametrize("letter", TYPES)
def test_project_types(projects, letter):
    (row,) = projects[letter].rows("ex_ante_projects")
    assert (row["project_type"], row["national_registry_type"]) == (letter, TYPES[letter][1])
    assert projects[letter].total("national_registry_tco2e", "ex_ante_balances") == approx(190 * (letter in "AC"))


@pytest.mark.parametrize("change", CHANGES, ids=" to ".join)
def test_every_change_of_use_is_worked_out_but_clearing_a_forest(projects, change):
    before, after = change
    if before == "forest" and after != "forest":
        assert [finding.rule for finding in projects[change].findings(severity="error")] == ["forest_converted"]
        return
    factor = {"annual_crop": 0.69, "perennial_crop": 0.72, "grassland": 1, "scrub": 1}
    vegetation = {"annual_crop": 4.7, "perennial_crop": 63, "grassland": 1.269, "scrub": 5.75}
    if after == "forest":
        expected = 190 + 0.3 * (132.43 - 50) * AREA
    else:
        expected = (50 * factor[after] / factor[before] - 50 + vegetation[after] - vegetation[before]) * AREA
    assert projects[change].total("removals_tco2e") == approx(expected)


def test_a_loss_earns_nothing_and_reverses_nothing(projects):
    (row,) = projects["a loss"].rows("credits")
    assert row["removals_tco2e"] == row["above_cap_tco2e"] == approx(-4 * AREA)
    assert (row["net_tco2e"], row["buffer_tco2e"], row["reversal_tco2e"]) == (0, 0, 0)


def test_parcels_share_the_credits_by_area_for_the_whole_permanence(projects):
    project = projects["parcels"]
    per_ha = (50 * 1.1 * 1.44 - 50) * CO2_PER_C / 5
    shares = {row["contract_id"]: row["net_tco2e"] for row in project.rows("contract_credits")}
    assert shares == approx({"a": per_ha, "b": 2 * per_ha})
    (period,) = project.rows("periods")
    assert (period["buffer_rate"], period["ex_ante"], str(period["end_date"])) == ("1/11", True, "2035-12-31")


def test_the_checklist_says_what_registration_still_needs(projects):
    project = projects["parcels"]
    assert {row["item"]: row["state"] for row in project.rows("checklist")} == {
        "start_from_2013": "met",
        "parcel_references": "failed",
        "third_party_soil_analysis": "failed",
        "approved_plan": "met",
        **dict.fromkeys(("municipality", "project_type", "permanence", "one_starting_year", "under_way"), "met"),
        **dict.fromkeys(("within_parcels", "complete_plan", "management_kept", "earlier_management"), "open"),
    }
    (row,) = project.rows("ex_ante_projects")
    assert (row["promoter"], row["province"]) == ("Made up", "Araba")


def test_each_of_the_251_municipalities_is_found_by_its_own_name():
    rows = factors.table("basque_municipalities")
    assert len(rows) == 251
    assert all(factors.find_municipality(row["municipality"].upper()) is row for row in rows)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("llodio", "Laudio/Llodio"),
        ("Agurain / Salvatierra", "Salvatierra/Agurain"),
        ("san sebastian", "Donostia-San Sebastián"),
        ("Gasteiz", "Vitoria-Gasteiz"),
        ("Banos de Ebro", "Baños de Ebro/Mañueta"),
        ("Labastida/Bastida", "Labastida"),
        ("Zierbena", "Zierbena"),
        ("Bilbao-Getxo", None),
        ("Madrid", None),
    ],
)
def test_municipalities_match_in_either_language(typed, name):
    assert (factors.find_municipality(typed) or {}).get("municipality") == name


def test_each_species_of_the_table_finds_its_own_row_and_a_wood_group():
    for row in factors.table("miteco_tree_absorption"):
        assert factors.find_absorption(row["species"]) is row
        assert factors.find_wood_group(row["species"]), row["species"]


def test_the_equations_have_the_guides_numbers():
    """The guide's eq. 9 only derives eq. 8."""
    cited = re.findall(r"Ihobe, eq\. ([0-9, ]+)", "; ".join(equation.source for equation in METHODOLOGY.equations))
    assert {int(number) for numbers in cited for number in numbers.split(",")} == set(range(1, 9))


@pytest.mark.parametrize("name", BALANCES)
def test_every_term_cites_the_guide(projects, name):
    assert all(term["equation_sources"].startswith("Ihobe, ") for term in projects[name].rows("credit_terms"))
