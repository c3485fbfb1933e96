import csv
import io
import itertools
import json
import math
import random
import shutil
import statistics
from collections import Counter, defaultdict
from datetime import date
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import shapely
from scipy import stats

from rodal.fieldwork.field_sheets import field_sheets
from rodal.fieldwork.placing import draw_centres
from rodal.fieldwork.plan import PlanRequest
from rodal.fieldwork.planning import plan_project
from rodal.methodologies.bcr_arr import METHODOLOGY as BCR_ARR
from tests.methodologies.biocarbon import end_contract
from tests.support.maps import TO_METRES, box, in_degrees, registry, squares_for, write_geojson
from tests.support.projects import CASES, Evaluated, command, configure, copy_case, edit_rows, read_rows, write_rows

DAY = "2030-03-01"
RADIUS_M = math.sqrt(500 / math.pi)


def planned(folder, **request):
    return plan_project(folder, PlanRequest(**{"day": date.fromisoformat(DAY)} | request))[0]


def case(name):
    return next(CASES.glob(f"*/{name}"))


def last_estimates(name):
    """Each stratum's area, plots, mean and deviation, from the case's expected tables and not from Rodal."""
    stratum_of = {
        row["contract_id"]: row.get("stratum") or f"{row['species']} {row['planting_year']}"
        for row in read_rows(case(name) / "contracts.csv")
    }
    stocks = defaultdict(list)
    for row in read_rows(case(name) / "expected/plot_stocks.csv"):
        stocks[row["campaign"], stratum_of[row["contract_id"]]].append(float(row["stock_tco2e_ha"]))
    return {
        row["stratum"]: (float(row["area_ha"]), len(plots), statistics.mean(plots), statistics.stdev(plots))
        for row in sorted(read_rows(case(name) / "expected/stratum_stocks.csv"), key=lambda row: row["campaign"])
        for plots in [stocks[row["campaign"], row["stratum"]]]
    }


def by_hand(strata, plot_ha=0.05):
    total_ha = sum(area for area, *_ in strata)
    mean, ws, ws2 = (
        sum(a / total_ha * f(m, s) for a, _, m, s in strata)
        for f in (lambda m, s: m, lambda m, s: s, lambda m, s: s * s)
    )

    def plots(t):
        return total_ha / plot_ha * t**2 * ws**2 / (total_ha / plot_ha * (mean / 10) ** 2 + t**2 * ws2)

    n = plots(stats.norm.ppf(0.95))
    n = plots(stats.t.ppf(0.95, math.ceil(n) - 1)) if math.ceil(n) < 30 else n
    return [math.ceil(n * area / total_ha * s / ws) for area, _, _, s in strata]


def test_strata_discounted_on_their_stock_are_sized_alone_and_win_it_back():
    estimates, plan = last_estimates("ucc-temporary"), planned(case("ucc-temporary"), day=date(2027, 6, 1))
    held = Counter()
    for row in read_rows(case("ucc-temporary") / "expected/stock_changes.csv"):
        held[row["stratum"]] += float(row["discount_tco2e"])
    assert any(stratum.extra_plots for stratum in plan.strata)
    for stratum in plan.strata:
        area_ha, plots, mean, deviation = estimates[stratum.stratum]
        assert [stratum.formula_plots] == by_hand([(stratum.area_ha, plots, mean, deviation)])
        assert stratum.recoverable_tco2e == stratum.discount_tco2e == pytest.approx(held[stratum.stratum], abs=1e-5)
        free = (n for n in range(2, 500) if 1.6448536 * deviation * math.sqrt(1 / n - 0.05 / area_ha) <= mean / 10)
        assert stratum.extra_plots == max(next(free) - plots, 0)
        assert stratum.plots >= stratum.formula_plots


def test_the_plan_reaches_the_free_band_with_the_methodology_s_own_interval():
    estimates = last_estimates("ifm-option-a")
    for stratum in planned(case("ifm-option-a"), day=None).strata:
        _, _, mean, deviation = estimates[stratum.stratum]
        assert stats.t.ppf(0.95, stratum.plots) * deviation / math.sqrt(stratum.plots) <= mean / 10


def test_a_joint_sample_is_shared_by_area_and_spread():
    estimates, plan = last_estimates("arr-temporary"), planned(case("arr-temporary"))
    assert [s.formula_plots for s in plan.strata] == by_hand([estimates[s.stratum] for s in plan.strata])


def test_wetlands_are_sized_at_95_percent_with_no_finite_population():
    estimates, plan = last_estimates("wetland"), planned(case("wetland"))
    stock, spread = (sum(row[0] * row[column] for row in estimates.values()) for column in (2, 3))
    n = (1.959964 * spread / (stock / 10)) ** 2
    wanted = {name: math.ceil(n * area * deviation / spread) for name, (area, _, _, deviation) in estimates.items()}
    assert {stratum.stratum: stratum.formula_plots for stratum in plan.strata} == wanted


def test_a_stratum_that_a_joint_sample_leaves_imprecise_is_named(tmp_path, capsys):
    _, out, _ = command(capsys, "plan", copy_case("wetland", tmp_path, plots="temporary"))
    for name, (_, _, mean, deviation) in last_estimates("wetland").items():
        needed = next(n for n in range(2, 99) if stats.t.ppf(0.975, n - 1) * deviation / math.sqrt(n) <= mean / 10)
        assert f"{name} ({needed})" in out


def test_more_plots_lower_a_discount_on_the_difference_by_what_the_plan_says(tmp_path):
    """Only the first campaign, whose opening stock is exact: the half-width is then that of its plots alone."""
    folder = copy_case("arr-temporary", tmp_path)
    first = min(row["campaign"] for row in read_rows(folder / "plots.csv"))
    as_of = max(date.fromisoformat(row["date"]) for row in read_rows(folder / "plots.csv") if row["campaign"] == first)
    plan, before = plan_project(folder, PlanRequest(), as_of)[0], Evaluated(folder, as_of)
    stocks = {row["stratum"]: row for row in before.rows("stratum_stocks")}

    def uncertainty_pct(extra):
        counts = {s.stratum: s.last_plots + s.extra_plots * extra for s in plan.strata}
        variance = sum((row["area_ha"] * row["sd_tco2e_ha"]) ** 2 / counts[name] for name, row in stocks.items())
        half_width = stats.t.ppf(0.95, sum(counts.values()) - len(counts)) * math.sqrt(variance)
        return 100 * half_width / before.total("change_tco2e", "stock_changes")

    assert uncertainty_pct(0) > 10 >= uncertainty_pct(1) > 9.5
    assert sum(s.recoverable_tco2e for s in plan.strata) == pytest.approx(before.total("uncertainty_discount_tco2e"))


def test_a_first_campaign_takes_the_minimums_of_living_contracts(tmp_path, capsys):
    folder = registry(tmp_path / "farm", {"big": 35, "small": 3, "tiny": 0.12, "ended": 9, "later": 9})
    edit_rows(folder / "contracts.csv", lambda rows: rows[3].update(end_date="2030-02-28"))
    edit_rows(folder / "contracts.csv", lambda rows: rows[4].update(planting_year=2031))
    status, out, err = command(capsys, "plan", folder, "--date", DAY, "--show", "contracts", "--format", "json")
    assert (status, {row["contract_id"]: row["plots"] for row in json.loads(out)}) == (
        0,
        {"big": 7, "small": 4, "tiny": 2},
    )
    assert "pilot" in err and "get no plots: ended, later" in err and "asked for in tiny" in err
    assert planned(folder, cv_pct=40).strata[0].formula_plots == by_hand([(38.12, 0, 100, 40)])[0]


def test_a_pilot_is_half_a_percent_of_the_area(tmp_path):
    folder = copy_case("arr-temporary", tmp_path)
    for name in ("plots", "trees", "shrubs"):
        (folder / f"{name}.csv").unlink()
    edit_rows(folder / "contracts.csv", lambda rows: [row | {"area_ha": 50} for row in rows])
    plan = planned(folder, plot_area_m2=500)
    assert [(s.basis, s.plots) for s in plan.strata] == [("pilot", s.area_ha / 10) for s in plan.strata]
    assert plan.check_samples == {}


def test_a_stratum_not_yet_measured_is_taken_to_be_as_varied_as_the_worst(tmp_path):
    folder = copy_case("ucc-temporary", tmp_path)
    young = {"contract_id": "N", "species": "teca", "planting_year": 2027, "area_ha": 20}
    edit_rows(folder / "contracts.csv", lambda rows: [*rows, young])
    (new,) = (stratum for stratum in planned(folder).strata if stratum.basis == "assumed")
    worst = max(deviation / mean for _, _, mean, deviation in last_estimates("ucc-temporary").values())
    assert [new.plots] == by_hand([(20, 0, 1, worst)])


def test_centres_lie_wholly_inside_apart_and_follow_the_seed(tmp_path, capsys):
    folder = registry(tmp_path / "farm", {"<L>": 2.9, "strip": 1, "unmapped": 2})
    bent = box(0, 0, 300, 200).difference(box(60, 60, 240, 140)).difference(box(100, 20, 20, 20))
    write_geojson(folder / "boundaries.geojson", [("<L>", bent), ("strip", box(1000, 0, 20, 500))])
    _, out, _ = command(capsys, "plan", folder, "--date", DAY, "--cv-pct", 40, "--out", tmp_path / "a")
    assert "have no centre, in strip, unmapped" in out
    rows = [row for row in read_rows(tmp_path / "a/plot-centres.csv") if row["latitude"]]
    points = [shapely.Point(TO_METRES.transform(float(row["longitude"]), float(row["latitude"]))) for row in rows]
    assert len(points) >= 12
    assert all(bent.contains(point) and bent.boundary.distance(point) >= RADIUS_M for point in points)
    assert min(a.distance(b) for a, b in itertools.combinations(points, 2)) >= 2 * RADIUS_M
    waypoints = ElementTree.parse(tmp_path / "a/plot-centres.gpx").getroot()
    assert [(w[0].text, float(w.get("lat")), float(w.get("lon"))) for w in waypoints] == [
        (f"<L>/{row['plot_id']}", float(row["latitude"]), float(row["longitude"])) for row in rows
    ]
    edit_rows(folder / "contracts.csv", lambda rows: rows[::-1])
    latitudes = [[p.latitude for p in planned(folder, cv_pct=40, seed=seed).plots if p.latitude] for seed in (0, 1)]
    assert latitudes[0] == [float(row["latitude"]) for row in rows] != latitudes[1]


def test_centres_fall_on_a_contract_s_parts_in_proportion_to_their_room(tmp_path):
    folder = registry(tmp_path / "farm", {"A": 2000})
    write_geojson(folder / "boundaries.geojson", [("A", box(0, 0, 5000, 3000)), ("A", box(9000, 0, 2500, 2000))])
    east = [TO_METRES.transform(plot.longitude, plot.latitude)[0] for plot in planned(folder).plots]
    assert len(east) == 400
    assert stats.binomtest(sum(value > box(8000, 0, 1, 1).bounds[0] for value in east), 400, 0.25).pvalue > 0.01


def test_a_contract_of_two_strata_is_placed_by_its_polygons_strata(tmp_path):
    folder = registry(tmp_path / "farm", {"A": 4})
    edit_rows(folder / "contracts.csv", lambda rows: [rows[0] | {"stratum": name} for name in ("Alto", "Bajo")])
    parts = {"Alto": box(0, 0, 200, 200), "Bajo": box(200, 0, 200, 200)}
    write_geojson(folder / "boundaries.geojson", [("A", shape) for shape in parts.values()])
    assert [plot.latitude for plot in planned(folder).plots] == [None] * 4
    write_geojson(
        folder / "boundaries.geojson", [({"contrato": "A", "estrato": n.upper()}, s) for n, s in parts.items()]
    )
    plots = planned(folder).plots
    assert [plot.plot_id for plot in plots] == list("1234")
    assert all(parts[p.stratum].contains(shapely.Point(TO_METRES.transform(p.longitude, p.latitude))) for p in plots)


def test_permanent_plots_keep_their_ids_and_places(tmp_path):
    folder = copy_case("ucc-permanent", tmp_path)
    write_geojson(folder / "boundaries.geojson", squares_for(read_rows(folder / "contracts.csv")))
    edit_rows(folder / "plots.csv", lambda rows: rows[0].update(latitude=10.04, longitude=-85.368))
    old = read_rows(folder / "plots.csv")
    plots = {(plot.contract_id, plot.plot_id): plot for plot in planned(folder).plots}
    assert {key for key, plot in plots.items() if not plot.new} == {(r["contract_id"], r["plot_id"]) for r in old}
    kept = plots[old[0]["contract_id"], old[0]["plot_id"]]
    assert (kept.latitude, kept.longitude) == (10.04, -85.368)
    assert all((plot.latitude is not None) == (plot.new or plot is kept) for plot in plots.values())


def in_metres(plots):
    return [TO_METRES.transform(float(plot["longitude"]), float(plot["latitude"])) for plot in plots]


def test_a_systematic_layout_is_a_square_grid_that_follows_the_seed(tmp_path, capsys):
    folder, land = registry(tmp_path / "farm", {"A": 100}), box(0, 0, 1000, 1200) - box(0, 0, 500, 400)
    write_geojson(folder / "boundaries.geojson", [("A", land)])
    grids = []
    for seed in (0, 0, 1):
        words = ("--date", DAY, "--layout", "systematic", "--seed", seed, "--show", "plots", "--format", "csv")
        grids.append(in_metres(csv.DictReader(io.StringIO(command(capsys, "plan", folder, *words)[1]))))
    points = grids[0]
    assert len(points) == 20 and points == grids[1] != grids[2]  # 1 % of 100 ha
    assert all(land.buffer(-RADIUS_M).contains(shapely.Point(point)) for point in points)
    spacing_m = min(math.dist(*pair) for pair in itertools.combinations(points, 2))
    assert spacing_m == pytest.approx(math.sqrt(1e6 / 20), rel=0.2)
    steps = [(point[axis] - points[0][axis]) / spacing_m for point in points for axis in (0, 1)]
    assert steps == pytest.approx([round(step) for step in steps], abs=0.05)


def test_a_grid_keeps_clear_of_standing_plots_and_stops_where_there_is_no_room():
    land = box(0, 0, 110, 110)
    middle = in_degrees(land.centroid).coords[0]
    found = draw_centres(in_degrees(land), 50, 500, np.array([[*middle, RADIUS_M]]), random.Random(1), on_grid=True)
    points = [TO_METRES.transform(*point) for point in (middle, *found)]
    assert 4 <= len(found) < 16
    assert min(math.dist(*pair) for pair in itertools.combinations(points, 2)) >= 2 * RADIUS_M


@pytest.mark.parametrize("heir", ["C101", "R101"])
def test_permanent_plots_pass_to_a_renewal_or_a_later_row(heir, tmp_path):
    folder = copy_case("arr-permanent", tmp_path)
    end_contract(folder, "C101", "2026-12-31", None, {"contract_id": heir, "area_ha": 12})
    write_geojson(folder / "boundaries.geojson", [(heir, box(0, 0, 300, 400))])
    edit_rows(folder / "plots.csv", lambda rows: rows[0].update(latitude=10.04, longitude=-85.368))
    plan = planned(folder)
    (contract,) = (row for row in plan.contracts if row.contract_id in ("C101", "R101"))
    assert (contract.contract_id, contract.area_ha, contract.kept_plots) == (heir, 12, 4) and contract.new_plots
    plots = [plot for plot in plan.plots if plot.contract_id == heir]
    assert [plot.plot_id for plot in plots] == [str(number) for number in range(1, contract.plots + 1)]
    assert plots[0].latitude == 10.04 and all(plot.latitude for plot in plots if plot.new)
    sheets = {sheet.spec.name: sheet.rows for sheet in field_sheets(plan, BCR_ARR.tables)}
    stems = [r for r in read_rows(folder / "trees.csv") if (r["campaign"], r["contract_id"]) == ("v2", "C101")]
    assert sum(row.get("contract_id") == heir and not row["new"] for row in sheets["trees"]) == len(stems)
    assert {row["stratum"] for row in sheets["plots"]} == {None}


@pytest.mark.parametrize("pools", [[], ["litter"]])
def test_there_is_a_sheet_of_quadrats_only_if_a_pool_is_sampled(pools, tmp_path):
    plan = planned(copy_case("arr-permanent", tmp_path, sampled_pools=pools))
    assert ("quadrats" in {sheet.spec.name for sheet in field_sheets(plan, BCR_ARR.tables)}) == bool(pools)


def fill_in(path, fill):
    """As a crew would: `fill` gets each row's cells by their standard names."""
    book = openpyxl.load_workbook(path)
    sheet, guide = book.worksheets
    standard = {row[0]: row[1] for row in guide.iter_rows(values_only=True)}
    header, *rows = sheet.iter_rows(max_row=sheet.max_row + 5)
    above = {}
    for row in rows:
        cells = {standard[title.value]: cell for title, cell in zip(header, row, strict=True)}
        for name, value in fill({name: cell.value for name, cell in cells.items()}, above).items():
            cells[name].value = value
        above = {name: cell.value for name, cell in cells.items()}
    book.save(path)


def measure(row, above):
    """Three stems in a new plot, with its ids copied down; each listed stem that lives in a permanent one."""
    if not row["plot_id"]:
        if not above.get("plot_id") or above["tree_id"] not in ("1", "2"):
            return {}
        row = above | {"tree_id": str(int(above["tree_id"]) + 1)}
    dated = {"date": date.fromisoformat(DAY)} if "date" in row else {}
    return row | dated | ({} if row["status"] else {"dbh_cm": 30.5, "height_m": 21})


@pytest.mark.parametrize(
    ("name", "language", "carried"),
    [("ucc-temporary", "es", False), ("ucc-temporary", "en", True), ("ucc-permanent", "en", False)],
)
def test_field_sheets_read_back_as_the_campaign(tmp_path, capsys, name, language, carried):
    folder, out = copy_case(name, tmp_path), tmp_path / "out"
    write_geojson(folder / "boundaries.geojson", squares_for(read_rows(folder / "contracts.csv")))
    if carried:
        plots = {(p["campaign"], p["contract_id"], p["plot_id"]): p for p in read_rows(folder / "plots.csv")}
        edit_rows(
            folder / "trees.csv", lambda rows: [r | plots[r["campaign"], r["contract_id"], r["plot_id"]] for r in rows]
        )
        (folder / "plots.csv").unlink()
    assert command(capsys, "plan", folder, "--date", DAY, "--out", out, "--lang", language)[0] == 0
    fill_in(out / "trees-2030.xlsx", measure)
    if not carried:
        fill_in(out / "plots-2030.xlsx", lambda row, _: {"date": date.fromisoformat(DAY)} if row["plot_id"] else {})
    for sheet in out.glob("*.xlsx"):
        table = folder / sheet.name.partition("-")[0]
        table.mkdir()
        shutil.move(table.with_suffix(".csv"), table)
        shutil.move(sheet, table)

    after = Evaluated(folder)
    measured = {(r["contract_id"], r["plot_id"]): r for r in after.rows("plot_stocks") if r["campaign"] == "2030"}
    wanted = {(row["contract_id"], row["plot_id"]): row for row in read_rows(out / "plot-centres.csv")}
    assert measured.keys() == wanted.keys()
    for key, plot in wanted.items():
        assert measured[key]["latitude"] == (float(plot["latitude"]) if plot["latitude"] else None)
        assert measured[key]["stems"] == 3 if plot["new"] == "True" else measured[key]["stems"] > 3
    assert {row["dbh_cm"] for row in after.rows("tree_stocks") if row["campaign"] == "2030"} == {30.5}
    unwanted = ("protocol_plots_per_contract", "protocol_sampled_area", "plot_outside_boundary")
    assert not [f for f in after.findings() if f.rule in unwanted and "2030" in f.message.en]


def test_check_samples_are_a_tenth_and_satisfy_the_methodology(tmp_path, capsys):
    folder = copy_case("arr-temporary", tmp_path)
    last = max(row["campaign"] for row in read_rows(folder / "plots.csv"))
    plots, trees = ([r for r in read_rows(folder / f"{n}.csv") if r["campaign"] == last] for n in ("plots", "trees"))

    def sample(which, *more):
        return list(
            csv.DictReader(io.StringIO(command(capsys, "plan", folder, "--show", which, "--format", "csv", *more)[1]))
        )

    checked, retyped = sample("plot-checks", "--out", tmp_path / "out"), sample("entry-checks")
    assert (len(checked), len(retyped)) == (math.ceil(len(plots) / 10), math.ceil(len(trees) / 10))
    assert retyped == sample("entry-checks", "--campaign", "other") != sample("entry-checks", "--seed", 1)
    assert {f"plot_checks-{last}.xlsx", f"entry_checks-{last}.xlsx"} <= {p.name for p in (tmp_path / "out").iterdir()}

    def complaints():
        return {f.rule for f in Evaluated(folder).findings() if "check" in f.rule and last in f.message.en}

    for table, chosen in (("plot_checks", checked), ("entry_checks", retyped)):
        rows = [tree for tree in trees if any(all(tree.get(k, "") == v for k, v in ids.items()) for ids in chosen)]
        write_rows(folder / f"{table}.csv", rows[:1])
    assert complaints()
    for table, chosen in (("plot_checks", checked), ("entry_checks", retyped)):
        rows = [tree for tree in trees if any(all(tree.get(k, "") == v for k, v in ids.items()) for ids in chosen)]
        write_rows(folder / f"{table}.csv", rows)
    assert not complaints()


def test_every_table_that_is_filled_in_by_plot_gets_a_sheet(tmp_path, capsys):
    command(capsys, "plan", case("wetland"), "--campaign", "Verano/30", "--out", tmp_path)
    tables = ("plots", "quadrats", "soils", "trees")
    assert sorted(path.name for path in tmp_path.glob("*.xlsx")) == [f"{table}-verano-30.xlsx" for table in tables]


def test_a_sheet_that_was_filled_in_is_never_overwritten(tmp_path, capsys):
    folder, out = registry(tmp_path / "farm", {"A": 5}), tmp_path / "out"
    words = ("plan", folder, "--date", DAY, "--out", out)
    assert command(capsys, *words)[0] == command(capsys, *words, "--seed", 3)[0] == 0
    fill_in(out / "trees-2030.xlsx", measure)
    before = {path: path.read_bytes() for path in out.iterdir()}
    status, _, err = command(capsys, *words)
    assert status == 1 and "trees-2030.xlsx" in err
    assert {path: path.read_bytes() for path in out.iterdir()} == before


def test_the_table_speaks_spanish(capsys):
    status, out, _ = command(capsys, "plan", case("ucc-temporary"), "--lang", "es")
    assert status == 0 and "Estrato" in out and "Contrato" in out and "se recuperarían" in out


def test_refusals_say_what_to_do(tmp_path, capsys):
    broken = registry(tmp_path / "broken", {"A": -1})
    configure(ended := registry(tmp_path / "ended", {"A": 1}), name="Ended")
    edit_rows(ended / "contracts.csv", lambda rows: rows[0].update(end_date="2021-01-01"))
    measured = case("ucc-temporary")
    for words, status, said in (
        ([case("ihobe-vineyard")], 1, "measures no plots"),
        ([broken], 1, "contracts.csv, row 2"),
        ([ended], 1, "No contract is alive"),
        ([tmp_path], 2, "one project"),
        ([measured, "--campaign", read_rows(measured / "plots.csv")[0]["campaign"]], 2, "another name"),
        ([measured, "--date", "2021-01-01"], 2, "--as-of"),
        ([measured, "--plot-area-m2", "0.05"], 2, "from 10 to"),
        ([measured, "--out", broken / "contracts.csv"], 1, "cannot be written"),
    ):
        result = command(capsys, "plan", *words)
        assert (result[0], result[1]) == (status, "") and said in result[2], result
