import json
import subprocess
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import shapely

import rodal
from rodal.accounting.boundaries import map_files
from tests.support.maps import EAST, NORTH, TO_DEGREES, box, in_degrees, registry, write_gdal, write_geojson
from tests.support.projects import Evaluated, command, configure, copy_case, edit_rows, query, read_rows

TWO = [("A-1", box(0, 0, 400, 250)), ("B-2", box(400, 0, 200, 250))]
CRTM05 = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::5367"}}


@pytest.fixture
def folder(tmp_path):
    return registry(tmp_path / "farm", {"A-1": 10, "B-2": 5})


def found(folder):
    """The findings of the map, which must never block."""
    findings = [f for f in Evaluated(folder).findings() if f.rule != "stratum_without_plots"]
    assert {finding.severity for finding in findings} <= {"warning"}
    return findings


def rules(folder):
    return sorted(finding.rule for finding in found(folder))


def mapped_ha(folder):
    return {row["contract_id"]: row["mapped_area_ha"] for row in Evaluated(folder).rows("boundaries")}


def swapped(shape):
    return shapely.transform(shape, lambda points: points[:, ::-1])


def zipped(folder):
    write_gdal(folder.parent / "fincas.shp", TWO)
    with zipfile.ZipFile(folder / "boundaries.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for part in folder.parent.glob("fincas.*"):
            archive.write(part, f"mapa/{part.name.upper()}")
            archive.writestr(f"__MACOSX/mapa/._{part.name}", "")


def elsewhere(folder):
    (folder / "SIG").mkdir()
    write_gdal(folder / "SIG" / "Fincas.shp", TWO, "contract_i")
    (folder / "SIG" / "Fincas.prj").unlink()
    configure(folder, boundaries={"path": "SIG\\fincas.shp", "crs": "EPSG:5367", "contract_id": "contract_id"})


@pytest.mark.parametrize(
    "write",
    [
        lambda folder: write_geojson(folder / "boundaries.geojson", TWO),
        lambda folder: write_geojson(folder / "Boundaries.JSON", TWO, "N° Contrato", shapely.force_3d, crs=CRTM05),
        lambda folder: write_gdal(folder / "boundaries.gpkg", TWO),
        lambda folder: write_gdal(folder / "boundaries.shp", TWO, "finca"),
        zipped,
        elsewhere,
    ],
)
def test_every_format_gives_the_same_land(folder, write):
    write(folder)
    assert rules(folder) == []
    # CRTM05 stretches areas by under 0.04 % here.
    assert mapped_ha(folder) == pytest.approx({"A-1": 10, "B-2": 5}, rel=5e-4)
    stored = shapely.from_geojson(Evaluated(folder).rows("boundaries")[0]["geojson"])
    assert stored.hausdorff_distance(in_degrees(TWO[0][1])) < 1e-7


def test_parts_add_up_and_holes_do_not_count(folder):
    holed = box(0, 0, 400, 200).difference(box(50, 50, 100, 100))
    parts = [("a 01", holed), ("A-1", box(0, 500, 200, 100)), ("A1", box(100, 500, 200, 100)), TWO[1]]
    write_geojson(folder / "boundaries.geojson", parts)
    assert rules(folder) == []
    assert mapped_ha(folder)["A-1"] == pytest.approx(8 - 1 + 3, rel=5e-4)


def test_numbers_match_ids_with_leading_zeros_unless_two_would(tmp_path):
    folder = registry(tmp_path / "farm", {"007": 10, "08": 5, "008": 5})
    write_gdal(folder / "boundaries.gpkg", [(7, TWO[0][1]), (8, TWO[1][1])])
    assert rules(folder) == ["boundary_unknown_contract", "contract_not_mapped", "contract_not_mapped"]
    assert list(mapped_ha(folder)) == ["007"]


def test_an_attribute_named_like_a_contract_beats_a_row_number(tmp_path):
    folder = registry(tmp_path / "farm", {"1": 5, "2": 10})
    shapes = [shape for _, shape in TWO]
    write_geojson(
        folder / "boundaries.geojson", zip([{"n": 1, "contrato": 2}, {"n": 2, "contrato": 1}], shapes, strict=True)
    )
    assert rules(folder) == []
    write_geojson(folder / "boundaries.geojson", zip([{"n": 1, "m": 2}, {"n": 2, "m": 1}], shapes, strict=True))
    assert rules(folder) == ["boundaries_ambiguous"]


@pytest.mark.parametrize(("width", "warned"), [(378, True), (382, False), (418, False), (422, True)])
def test_an_area_over_five_percent_off_is_a_warning(folder, width, warned):
    write_geojson(folder / "boundaries.geojson", [("A-1", box(-100, 0, width, 250)), TWO[1]])
    assert rules(folder) == ["boundary_area"] * warned


def test_a_contract_of_two_strata_is_compared_whole(folder):
    edit_rows(folder / "contracts.csv", lambda rows: [rows[1], *(rows[0] | {"area_ha": 5, "stratum": s} for s in "xy")])
    write_geojson(folder / "boundaries.geojson", TWO)
    assert rules(folder) == []


def test_an_overlap_is_measured_and_a_sliver_is_not(folder):
    write_geojson(folder / "boundaries.geojson", [TWO[0], ("B-2", box(398.5, 0, 200, 250))])
    assert rules(folder) == []
    write_geojson(folder / "boundaries.geojson", [TWO[0], ("B-2", box(360, 0, 200, 250))])
    (finding,) = found(folder)
    assert "A-1 and B-2 overlap by 1.00 ha" in finding.message.en


def test_bad_features_are_named_by_row(folder):
    bow_tie = shapely.Polygon([(EAST + x, NORTH + y) for x, y in ((0, 0), (400, 500), (400, 0), (0, 500))])
    features = [("A-1", bow_tie), ("B-2", shapely.Point(EAST, NORTH)), ("B-3", TWO[1][1]), ("B-2", None)]
    write_geojson(folder / "boundaries.geojson", features)
    assert {(f.rule, f.file, f.row) for f in found(folder)} == {
        ("boundary_invalid", "boundaries.geojson", 1),
        ("boundary_not_a_polygon", "boundaries.geojson", 2),
        ("boundary_unknown_contract", "boundaries.geojson", 3),
        ("boundary_not_a_polygon", "boundaries.geojson", 4),
        ("contract_not_mapped", "contracts.csv", 3),
    }
    assert mapped_ha(folder) == pytest.approx({"A-1": 10}, rel=1e-3)


def without(suffix):
    def write(path):
        write_gdal(path, TWO)
        path.with_suffix(suffix).unlink()

    return write


def cut_short(path):
    write_gdal(path, TWO)
    path.write_bytes(path.read_bytes()[:2000])


@pytest.mark.parametrize(
    ("suffix", "write", "rule"),
    [
        ("shp", without(".prj"), "boundaries_crs"),
        ("shp", without(".dbf"), "boundaries_unreadable"),
        ("shp", lambda path: write_gdal(path, TWO, crs="EPSG:4326"), "boundaries_crs"),
        ("shp", lambda path: write_gdal(path, [(n, swapped(s)) for n, s in TWO]), "boundaries_axes_swapped"),
        ("gpkg", lambda path: write_gdal(path, [(n, in_degrees(s)) for n, s in TWO]), "boundaries_crs"),
        ("gpkg", cut_short, "boundaries_unreadable"),
        ("geojson", lambda path: write_geojson(path, TWO, convert=lambda s: s), "boundaries_crs"),
        (
            "geojson",
            lambda p: write_geojson(p, TWO, convert=lambda s: swapped(in_degrees(s))),
            "boundaries_axes_swapped",
        ),
        ("geojson", lambda path: write_geojson(path, []), "boundaries_unreadable"),
        ("geojson", lambda path: path.write_text("[1, 2"), "boundaries_unreadable"),
        ("geojson", lambda path: path.write_text("[" * 100_000), "boundaries_unreadable"),
        ("zip", lambda path: path.write_text("PK"), "boundaries_unreadable"),
        ("kml", lambda path: path.write_text("<kml/>"), "boundaries_unreadable"),
    ],
)
def test_a_map_that_cannot_be_used_says_why(folder, suffix, write, rule):
    write(folder / f"boundaries.{suffix}")
    (finding,) = found(folder)
    assert (finding.rule, finding.file) == (rule, f"boundaries.{suffix}")
    assert "not checked" in finding.message.en and "rodal-map" not in finding.message.en
    assert mapped_ha(folder) == {}


def test_several_layers_or_files_need_a_choice(folder):
    write_gdal(folder / "boundaries.gpkg", TWO, layer="fincas")
    write_gdal(folder / "boundaries.gpkg", [("Nicoya", box(0, 0, 9000, 9000))], layer="cantones")
    assert all(layer in found(folder)[0].message.en for layer in ("cantones", "fincas"))
    write_geojson(folder / "boundaries.geojson", TWO)
    assert "more than one place" in found(folder)[0].message.en
    configure(folder, boundaries={"path": "boundaries.gpkg", "layer": "Fincas"})
    assert rules(folder) == []
    configure(folder, boundaries={"path": "gone.gpkg"})
    assert [finding.rule for finding in Evaluated(folder).findings(severity="error")] == ["missing_file"]


def test_a_zip_is_held_to_the_unpacked_limit(folder):
    zipped(folder)
    configure(folder, limits={"workbook_unpacked_bytes": 100})
    assert rules(folder) == ["size_limit"]


def test_nothing_that_a_map_points_to_is_opened(folder):
    asked = []

    class Counting(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    with HTTPServer(("127.0.0.1", 0), Counting) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/map"
        link = {"type": "link", "properties": {"href": url, "type": "proj4"}}
        write_geojson(folder / "map.geojson", TWO, crs=link)
        source = f"<SrcDataSource>/vsicurl/{url}</SrcDataSource>"
        (folder / "map.gpkg").write_text(
            f'<OGRVRTDataSource><OGRVRTLayer name="a">{source}</OGRVRTLayer></OGRVRTDataSource>'
        )
        for name, rule in (("map.geojson", "boundaries_crs"), ("map.gpkg", "boundaries_unreadable")):
            configure(folder, boundaries={"path": name})
            assert rules(folder) == [rule]
        server.shutdown()
    assert asked == []


def test_a_plot_outside_its_contract_is_found_with_its_likely_cause(tmp_path):
    folder = copy_case("ucc-temporary", tmp_path)
    first = read_rows(folder / "plots.csv")[0]
    write_geojson(folder / "boundaries.geojson", [(first["contract_id"], box(0, 0, 400, 250))])
    inside, fence, outside = (TO_DEGREES.transform(EAST + east, NORTH + 100) for east in (200, 403, 520))

    def messages(longitude, latitude):
        edit_rows(folder / "plots.csv", lambda rows: rows[0].update(latitude=latitude, longitude=longitude))
        return [finding.message.en for finding in Evaluated(folder).findings("plot_outside_boundary")]

    assert messages(*inside) == messages(*fence) == []
    assert messages(*outside)[0].startswith("plots.csv, row 2:") and "120 m outside" in messages(*outside)[0]
    assert "swapped" in messages(*inside[::-1])[0]
    assert "sign" in messages(-inside[0], inside[1])[0]


def test_plots_show_swapped_axes_where_both_readings_are_on_the_globe(tmp_path):
    folder = copy_case("ifm-option-a", tmp_path)
    contract = read_rows(folder / "plots.csv")[0]["contract_id"]
    edit_rows(folder / "plots.csv", lambda rows: rows[0].update(latitude=42.501, longitude=-3.499))
    write_geojson(folder / "boundaries.geojson", [(contract, shapely.box(-3.5, 42.5, -3.49, 42.51))], convert=swapped)
    assert len(Evaluated(folder).findings("boundaries_axes_swapped")) == 1


def test_both_projects_hear_of_an_overlap_even_if_one_is_unchanged(tmp_path, capsys):
    old, new = registry(tmp_path / "all" / "old", {"A-1": 10}), registry(tmp_path / "all" / "new", {"Z": 5})
    write_gdal(old / "boundaries.shp", TWO[:1])
    write_geojson(new / "boundaries.geojson", [("Z", TWO[1][1])])

    def overlaps():
        assert command(capsys, "run", tmp_path / "all", "--direct", "--warehouse", tmp_path / "wh")[0] == 0
        rows = query(tmp_path / "wh", "from findings where rule like 'boundar%' order by project_id")
        return [(row["project_id"], row["message"].partition(", which")[0]) for row in rows]

    assert overlaps() == []
    write_geojson(new / "boundaries.geojson", [("Z", box(320, 0, 200, 250))])
    assert overlaps() == [
        ("new", "boundaries.geojson: Contract Z overlaps contract A-1 of project old by 2.00 ha"),
        ("old", "boundaries.shp: Contract A-1 overlaps contract Z of project new by 2.00 ha"),
    ]


def test_installing_the_extra_has_an_unchanged_project_checked(folder, tmp_path, monkeypatch, capsys):
    write_geojson(folder / "boundaries.geojson", TWO)

    def run():
        map_files.gis_versions.cache_clear()
        assert command(capsys, "run", folder, "--direct", "--warehouse", tmp_path / "wh")[0] == 0
        map_files.gis_versions.cache_clear()
        said = query(tmp_path / "wh", "from findings where message like '%its extra gis%'")
        return len(said), len(query(tmp_path / "wh", "from boundaries"))

    with monkeypatch.context() as patch:
        patch.setattr(map_files, "_GIS_LIBRARIES", ("not-installed",))
        assert run() == (1, 0)
    assert run() == (0, 2)


def test_the_extra_is_not_imported_without_a_map():
    script = "import sys, rodal.expectations.portfolio_rules, rodal.fieldwork.planning, rodal.fieldwork.plan_files;"
    script += "print({'shapely', 'pyproj', 'pyogrio'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_the_example_map_has_no_findings(tmp_path, capsys):
    command(capsys, "init", tmp_path / "example", "--example", "--methodology", "fonafifo-ucc")
    folder = tmp_path / "example" / "guanacaste-iii"
    assert [f.rule for f in rodal.check(folder) if "boundar" in f.rule or "mapped" in f.rule] == []
    assert len(json.loads((folder / "boundaries.geojson").read_text())["features"]) == len(mapped_ha(folder)) == 36
    assert all(row["latitude"] for row in read_rows(folder / "plots.csv"))
