"""Parcels by date, and the conditions of annex I. Each project is the no-till example: 2016 to 2035."""

from datetime import date

import pytest
from pytest import approx

from tests.methodologies.spain import CO2_PER_C, changed_case, checklist, evaluated_together
from tests.support.projects import Evaluated

SOIL = {"stock_tc_ha": 50, "organic_matter_pct": None, "bulk_density_g_cm3": None, "lithology": 5}
USABLE_PER_HA = (50 * 1.1 * 1.44 - 50) * CO2_PER_C / 5
GRASS = {"land_use": "grassland", "management": "nominal", "inputs": "medium"}
TILLED = {"land_use": "annual_crop", "management": "full_tillage", "inputs": "medium"}
COLUMNS = "contract_id,area_ha,start_date,end_date,cadastral_reference,parcel_area_ha,stratum,registry_id"


def parcels(*rows):
    return {"tables": {"contracts": "\n".join([COLUMNS, *(row + "," * (7 - row.count(",")) for row in rows), ""])}}


def evaluated(parent, cases):
    return evaluated_together([changed_case("ihobe-no-till", parent, soil=SOIL, **keys) for keys in cases])


UNTIL_2020, FROM_2021 = "a,3,,2020-12-31,P1,", ",2021-01-01,,p-1,"
LAND = {
    "renewed": ((UNTIL_2020 + "3", f"b,3{FROM_2021}3"), 3, None),
    "one id in two rows": (("a,3,,2020-12-31", "a,3,2021-01-01"), 3, None),
    "split among heirs": ((UNTIL_2020 + "3", f"b,1.1{FROM_2021}3", f"c,1.9{FROM_2021}3"), 3, None),
    "renewed after the permanence": (("a,3,,2035-12-31", "a,2,2036-01-01"), 3, None),
    "grows": ((UNTIL_2020, f"b,4{FROM_2021}", "c,4"), 8, ("warning", "parcel_starts_later")),
    "late, for a permanence of its own": (("a,3", "b,1,2020-06-01,2039-12-31"), 4, ("warning", "parcel_starts_later")),
    "late, for less": (("a,3", "b,1,2020-06-01,2038-12-31"), 4, ("hold", "parcel_starts_later")),
    "shrinks": ((UNTIL_2020, f"b,2{FROM_2021}"), None, ("error", "parcel_ends_early")),
    "a day's gap": ((UNTIL_2020, "b,3,2021-01-02,,P1"), None, ("error", "parcel_ends_early")),
    "again after the permanence": (("a,3,,2035-12-31", "a,3,2037-01-01"), None, ("error", "parcel_after_permanence")),
    "one id twice": (("a,3", "a,3"), None, ("error", "repeated_key")),
    "one reference twice": (("a,3,,,P1", "b,3,,,p-1"), 6, ("hold", "land_in_two_contracts")),
    "renewed twice over": ((UNTIL_2020, f"b,3{FROM_2021}", f"c,3{FROM_2021}"), 6, ("hold", "land_in_two_contracts")),
    "twice, in two strata": (("a,3,,,P1,,x", "b,3,,,P1,,y"), 6, ("hold", "parcel_listed_twice")),
    "shared by two strata": (("a,3,,,P1,,x", "a,2,,,P1,,y"), 5, ("warning", "parcel_listed_twice")),
    "shared, and large enough": (("a,3,,,P1,6,x", "b,3,,,P1,6,y"), 6, None),
    "twice by registry id": (("a,3,,,P1,3,,R1", "b,3,,,,3,,R1"), None, ("error", "area_over_parcel")),
    "two parcels of one estate": (("a,3,,,P1,3,,R1", "b,3,,,P2,3,,R1"), 6, None),
}


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    cases = [parcels(*rows) for rows, *_ in LAND.values()]
    return dict(zip(LAND, evaluated(tmp_path_factory.mktemp("parcels"), cases), strict=True))


@pytest.mark.parametrize("name", LAND)
def test_land_counts_once_and_no_doubt_passes_in_silence(land, name):
    project, (_, area_ha, finding) = land[name], LAND[name]
    found = {(f.severity, f.rule) for f in project.findings() if f.rule not in ("registration_needs", "not_declared")}
    if finding:
        assert finding in found
        assert {each for each in found if each[0] != "warning"} <= {finding}
    else:
        assert found == set()
    if area_ha:
        assert project.total("net_tco2e") == approx(area_ha * USABLE_PER_HA)


def test_a_parcel_that_grows_is_credited_for_all_its_area_under_its_first_contract(land):
    shares = {row["contract_id"]: row["net_tco2e"] for row in land["grows"].rows("contract_credits")}
    assert shares == approx({"a": 4 * USABLE_PER_HA, "c": 4 * USABLE_PER_HA})


def forest(*areas_ha, rotation_years=20):
    planting = [
        {"species": name, "trees": 1000} | ({"area_ha": area_ha} if area_ha else {})
        for name, area_ha in zip(("Quercus robur", "Pinus radiata"), areas_ha, strict=True)
    ]
    future = {"land_use": "forest", "planting": planting, "rotation_years": rotation_years}
    return {"permanence_years": 30, "current": GRASS, "future": future}


def pasture(years):
    return {"current": TILLED | {"cropland_years": years}, "future": GRASS}


def test_option_b_gives_each_species_its_area_and_its_tonnes_a_hectare(tmp_path):
    fits, over, crowded = evaluated(tmp_path, [forest(1, 2), forest(1.01, 2), forest(0.3, 2)])
    rows = fits.rows("ex_ante_plantings")
    # Up to year 20 the curve is straight, so its mean is half of table 9's 0.07 and 0.46.
    assert [(row["area_ha"], row["biomass_tco2e_ha"]) for row in rows] == [(1, approx(35)), (2, approx(115))]
    assert "3.01 ha, and the parcels to 3" in over.findings("planting_over_area", "error")[0].message.en
    assert "Quercus robur 3333 trees" in crowded.findings("planting_too_dense", "warning")[0].message.en
    assert fits.findings("planting_too_dense") == []


def test_a_renewal_does_not_make_a_forest_of_under_a_hectare_large_enough(tmp_path):
    (project,) = evaluated(tmp_path, [forest(None, None) | parcels("a,0.6,,2020-12-31", "a,0.6,2021-01-01")])
    assert "0.6 ha" in project.findings("area_too_small", "error")[0].message.en


BURNT = forest(1, 2) | {"current": {"land_use": "forest", "burnt": True}}
LINES = [
    ("area_by_species", "met", forest(1, 2)),
    ("area_by_species", "open", forest(1, None)),
    ("area_by_species", None, forest(None, None, rotation_years=30)),
    ("cropland_20_years", "met", pasture(20)),
    ("cropland_20_years", "failed", pasture(19)),
    ("cropland_20_years", "open", pasture(None)),
    ("under_way", "met", {"application_date": "2016-01-01"}),
    ("under_way", "failed", {"application_date": "2015-12-31"}),
    ("pre_registration", "met", {"application_date": "2014-01-02"}),
    ("pre_registration", "failed", {"application_date": "2014-01-01"}),
    ("project_type", "failed", {"current": GRASS}),
    ("one_starting_year", "failed", parcels("a,3", "b,1,2017-01-01")),
    ("within_parcels", "open", parcels("a,3,,,,4", "b,1")),
    ("within_parcels", "met", parcels("a,3,,,,4", "b,1,,,,1")),
    ("human_action", "open", forest(1, 2)),
    ("like_the_burnt_forest", None, forest(1, 2)),
    ("like_the_burnt_forest", "failed", BURNT | {"declarations": {"like_the_burnt_forest": False}}),
]


def test_each_line_of_the_checklist_follows_its_input(tmp_path):
    projects = evaluated(tmp_path, [keys for *_, keys in LINES])
    found = [(item, checklist(project).get(item)) for (item, *_), project in zip(LINES, projects, strict=True)]
    assert found == [line[:2] for line in LINES]


def test_type_g_warns_until_it_has_twenty_years_as_cropland(tmp_path):
    projects = evaluated(tmp_path, [pasture(years) for years in (None, 19, 20)])
    rules = [[f.rule for f in each.findings() if f.column == "current.cropland_years"] for each in projects]
    assert rules == [["not_declared"], ["registration_needs"], []]


def test_a_project_that_has_not_started_is_told_when_it_may_pre_register(tmp_path):
    folder = changed_case("ihobe-no-till", tmp_path)
    before, after = (Evaluated(folder, as_of=day) for day in (date(2015, 12, 31), date(2016, 1, 1)))
    (finding,) = (f for f in before.findings("registration_needs", "warning") if f.column == "start_date")
    assert "From 2014-01-02" in finding.message.en
    assert [f for f in after.findings() if f.column == "start_date"] == []


def test_a_value_that_the_guide_fixes_is_a_warning_only_where_it_earns_more(tmp_path):
    """From an annual crop to grassland, less crop and more grass earn more, and scrub plays no part."""
    more = {"usable_pct": 21, "guarantee_pool_pct": 9, "carbon_fraction": 0.52}
    more |= {"annual_crop_tc_ha": 4, "moist_grassland_t_ha": 3}
    less = {"usable_pct": 19, "guarantee_pool_pct": 11, "carbon_fraction": 0.5, "scrub_t_ha": 99}
    less |= {"annual_crop_tc_ha": 5, "moist_grassland_t_ha": 2}
    projects = evaluated(tmp_path, [pasture(20) | {"parameters": values} for values in (more, less)])
    warned = [{f.column for f in each.findings("parameter_earns_more", "warning")} for each in projects]
    assert warned == [{f"parameters.{key}" for key in more}, set()]
