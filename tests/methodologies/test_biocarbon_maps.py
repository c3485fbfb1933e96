"""Cover maps of 1000 × 1000 m. Forest has the western 600 m at first, and 500 m later; 2 ha of pasture grow back."""

import math

import pytest
from pytest import approx

import rodal
from rodal.accounting.boundaries import cover_changes
from rodal.reports.workbook.summary import AGREES
from tests.methodologies.biocarbon import checklist, merge, sample_litter, settings, write
from tests.reports.workbook.spreadsheets import recalculated, values, verdict
from tests.support.maps import box, write_gdal, write_geojson
from tests.support.projects import Evaluated, command, configure, query

REGROWN = box(800, 0, 200, 100)
BEFORE = [("Bosque", box(0, 0, 600, 1000)), ("Pastos", box(600, 0, 400, 1000))]
AFTER = [("Bosque", box(0, 0, 500, 1000)), ("Bosque", REGROWN), ("Pastos", box(500, 0, 500, 1000) - REGROWN)]
WHOLE = {("Bosque", "Bosque"): 50, ("Bosque", "Pastos"): 10, ("Pastos", "Bosque"): 2, ("Pastos", "Pastos"): 38}


def draw_covers(folder, year, after=AFTER, **zones):
    write_geojson(folder / "before.geojson", BEFORE, "cobertura")
    write_gdal(folder / "after.shp", after, "clase")
    for name, shape in zones.items():
        write_geojson(folder / f"{name}.geojson", [(name, shape)])
    layers = {
        "before": {"path": "before.geojson", "date": f"{year - 5}-02-01"},
        "after": {"path": "after.shp", "date": f"{year}-02-01"},
        "zones": {name: {"path": f"{name}.geojson"} for name in zones},
    }
    configure(folder, cover_maps=layers)


def matrix(result, zone):
    return {(r["from_class"], r["to_class"]): r["area_ha"] for r in result.rows("cover_changes") if r["zone"] == zone}


@pytest.fixture
def mapped(wetland):
    draw_covers(wetland, 2021, reference_region=box(0, 0, 1000, 1000), leakage_belt=box(400, 500, 400, 500))
    years = {"from_year": 2016, "to_year": 2021}
    merge(wetland, "conservation", reference_region=years, leakage_belt=years, natural_classes=["bosque"])
    return wetland


def test_two_maps_give_each_zones_matrix_and_loss_rate(mapped):
    result = Evaluated(mapped)
    assert matrix(result, "reference_region") == approx(WHOLE, rel=1e-3)
    belt = {("Bosque", "Bosque"): 5, ("Bosque", "Pastos"): 5, ("Pastos", "Pastos"): 10}
    assert matrix(result, "leakage_belt") == approx(belt, rel=1e-3)
    rates = {row["zone"]: row["loss_pct_yr"] for row in result.rows("loss_rates")}
    assert rates == approx({"reference_region": 20 * math.log(60 / 52), "leakage_belt": 20 * math.log(2)}, rel=1e-3)
    assert not [finding for finding in result.findings() if finding.rule.startswith("cover_")]


def test_maps_that_disagree_with_the_other_inputs_are_refused(mapped):
    merge(mapped, "conservation", reference_region={"from_year": 2018, "to_year": 2021})
    write(mapped, land_cover="zone,from_class,to_class,area_ha\nleakage_belt,Bosque,Bosque,50")
    assert {(finding.rule, finding.column) for finding in Evaluated(mapped).findings(severity="error")} == {
        ("cover_map_years", "conservation.reference_region"),
        ("zone_given_twice", "zone"),
    }


def test_a_gap_is_a_warning_and_an_overlap_a_hold(arr):
    draw_covers(arr, 2020, [*AFTER, ("Agua", box(0, 0, 500, 250))], project=box(0, 0, 1250, 1000))
    result = Evaluated(arr)
    (gap,), (overlap,) = result.findings("cover_maps_incomplete"), result.findings("cover_classes_overlap", "hold")
    assert "20.0 %" in gap.message.en and "10.0 %" in overlap.message.en
    assert len(result.findings("cover_map_date", "warning")) == 2


def test_with_no_outline_the_whole_map_is_the_project(arr):
    draw_covers(arr, 2018)
    result = Evaluated(arr)
    assert matrix(result, "project") == approx(WHOLE, rel=1e-3) and result.findings("cover_maps_without_zone")


def test_a_contract_that_was_forest_on_either_map_is_named(arr):
    draw_covers(arr, 2018)
    polygons = {"C101": box(550, 800, 200, 100), "C102": box(594, 600, 200, 100), "C103": box(700, 300, 100, 100)}
    write_geojson(arr / "boundaries.geojson", polygons.items())
    result = Evaluated(arr)
    assert matrix(result, "project") == approx({("Bosque", "Pastos"): 0.56, ("Pastos", "Pastos"): 4.44}, rel=1e-3)
    found = {(f.contract_id, f.severity) for f in result.findings("mapped_cover_not_eligible")}
    assert found == {("C101", "hold"), ("C102", "warning")} and checklist(result)["mapped_covers"] == "failed"
    configure(arr, activity="restoration")
    assert not Evaluated(arr).findings("mapped_cover_not_eligible")


def test_conserved_land_was_natural_on_both_maps_and_restored_land_on_neither(mapped):
    places = {"C101": (700, 300), "C102": (800, 0), "C201": (0, 0), "C202": (500, 0)}
    write_geojson(mapped / "boundaries.geojson", [(name, box(*at, 100, 100)) for name, at in places.items()])
    assert {f.contract_id for f in Evaluated(mapped).findings("mapped_cover_not_eligible", "hold")} == {"C102", "C202"}


@pytest.mark.parametrize(
    ("before", "rule", "words"),
    [
        ({"path": "lost.geojson"}, "missing_file", "cover_maps.before"),
        ({"layer": "other"}, "cover_maps_ambiguous", "cover_maps.before"),
        ({"attribute": "other"}, "cover_maps_ambiguous", "cobertura"),
        ({"path": "contracts.csv"}, "cover_maps_unreadable", "cover_maps"),
        ({"date": "2021-02-01"}, "invalid_setting", "before.date"),
    ],
)
def test_a_layer_that_cannot_be_used_is_named_and_gives_no_baseline(mapped, before, rule, words):
    merge(mapped, "cover_maps", before=settings(mapped)["cover_maps"]["before"] | before)
    result = Evaluated(mapped)
    (finding,) = result.findings(rule)
    for message in (finding.message.en, finding.message.es):
        assert words in message and "boundaries" not in message and "linderos" not in message
    assert result.outcome.errors


def test_without_the_gis_extra_the_user_is_told_to_install_it(arr, monkeypatch):
    draw_covers(arr, 2018)
    monkeypatch.setattr(cover_changes, "gis_versions", tuple)
    result = Evaluated(arr)
    assert "gis" in result.findings("cover_maps_need_gis", "warning")[0].message.en
    assert result.rows("cover_changes") == []


def test_the_new_options_are_reported_recalculated_and_rebuilt(arr, mapped, tmp_path, capsys):
    sample_litter(arr, lambda plot: int(plot["plot_id"]) + 3 * (plot["campaign"] == "v2"))
    strata = settings(arr)["strata"]
    strata["acacia"]["baseline_tco2e_ha_yr"] = 2
    models = {"Acacia mangium": {"model_discount_pct": 25}, "default": {"model_origin": "regional_biomass"}}
    models["default"] |= {"data_from": "local_study", "data_for": "genus"}
    configure(arr, strata=strata, models=models)
    write(arr, soil_tests="contract_id,horizon_cm,carbon_pct,saturated\nC101,0,2,no")
    configure(mapped, crediting_years=5, strata={"replanted": {"expected_gain": {"soil_tco2e_ha_yr": 1}}})
    warehouse = ("--warehouse", tmp_path / "warehouse")
    assert rodal.run(tmp_path, warehouse[1], direct=True).ok
    books = []
    for folder, words in ((arr, "Estudio local"), (mapped, "Ec. 25 literal")):
        out = tmp_path / "reports" / folder.name
        assert command(capsys, "report", folder.name, "--out", out, "--lang", "es", *warehouse)[0] == 0
        assert words in next(out.rglob("*.html")).read_text(encoding="utf-8")
        books.append(next(out.rglob("*.xlsx")).rename(tmp_path / f"{folder.name}.xlsx"))
    stored = {row["file"] for row in query(warehouse[1], "from input_files where input_table like 'cover_maps.%'")}
    assert {"before.geojson", "after.shp", "after.dbf", "leakage_belt.geojson"} <= stored
    (mapped / "after.shp").unlink()
    assert command(capsys, "export", "wetland", "--out", tmp_path / "a.zip", *warehouse)[0] == 0
    assert command(capsys, "rebuild", tmp_path / "a.zip")[0] == 0
    assert [verdict(values(book)) for book in recalculated(books, tmp_path / "again")] == [AGREES.es] * 2
