"""Names that look like markup, and projects too large to print whole."""

import json
import re

import pytest

import rodal
from tests.reports.monitoring.reading import Report, english
from tests.support.projects import configure, copy_case, edit_rows, query, read_rows, write_rows

NAME = '<script>document.title="x"</script> #panic("x") *b* $1$ @ref'
CONTRACT = '<img src=x>#link("x")[a]_i_'
STRATUM = "</text><b>&amp;'\"\\ {{7*7}} #"
REASON = "`raw` // cut </td>\x07\u202e 森林 " + "w" * 300
CONTRACTS = 2000


def _square(contract_id, longitude, latitude, side):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    ring = [[longitude + side * x, latitude + side * y] for x, y in corners]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"contract_id": contract_id}, "geometry": geometry}


def _draw(folder, features):
    (folder / "boundaries.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def _marked_up(portfolio):
    folder = copy_case("ucc-permanent", portfolio)
    configure(folder, id="../<i>marked</i>", name=NAME)
    for table in ("contracts", "plots", "trees"):
        edit_rows(
            folder / f"{table}.csv",
            lambda rows: [row | {"contract_id": row["contract_id"].replace("C101", CONTRACT)} for row in rows],
        )
    edit_rows(
        folder / "contracts.csv",
        lambda rows: [row | {"stratum": STRATUM if row["contract_id"] in (CONTRACT, "C102") else ""} for row in rows],
    )
    (folder / "thinnings.csv").unlink()
    stem = {
        name: read_rows(folder / "trees.csv")[0][name] for name in ("campaign", "contract_id", "plot_id", "tree_id")
    }
    write_rows(folder / "exclusions.csv", [stem | {"reason": REASON}])
    _draw(folder, [_square(CONTRACT, -85.4, 10.1, 0.003)])


def _large(portfolio):
    folder = copy_case("ucc-temporary", portfolio, id="large")
    edit_rows(
        folder / "contracts.csv",
        lambda rows: (
            rows + [rows[0] | {"contract_id": f"X{n}", "area_ha": 1 + n % 7} for n in range(CONTRACTS - len(rows))]
        ),
    )
    _draw(
        folder, [_square(f"X{n}", -85 + n % 50 * 0.01, 10 + n // 50 * 0.01, 0.002 + n % 3 * 0.003) for n in range(1500)]
    )


@pytest.fixture(scope="module")
def warehouse(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")
    _marked_up(folder / "portfolio")
    _large(folder / "portfolio")
    summary = rodal.run(folder / "portfolio", folder / "warehouse", direct=True, reports=True)
    assert summary.ok, summary.errors
    return folder / "warehouse"


@pytest.fixture(scope="module")
def marked(warehouse):
    return Report(next(warehouse.glob("reports/*marked*/report.html")))


@pytest.fixture(scope="module")
def large(warehouse):
    return Report(next(warehouse.glob("reports/large*/report.html")))


def test_markup_is_text_in_the_browser(marked, visit):
    page = visit(marked.path)
    assert page.locator("h1").inner_text() == NAME
    assert page.title().startswith(NAME)
    assert CONTRACT in page.locator("[data-table=contract_credits] td").all_inner_texts()
    assert STRATUM in page.locator("[data-table=stratum_stocks] td").all_inner_texts()
    assert {STRATUM, CONTRACT[:17] + "…"} <= set(page.locator("svg text").all_text_contents())
    assert page.locator("script, img, b, i").count() == 0


def test_markup_is_text_in_the_pdf(marked):
    for text in (NAME, CONTRACT, STRATUM, "`raw` // cut </td>", "../<i>marked</i>"):
        assert marked.pdf_has(text), text


def test_characters_that_steer_a_display_are_replaced(marked):
    (row,) = marked.table("exclusions")
    assert "</td>\ufffd" in row["Reason"]
    assert not re.search("[\x07\u202e]", marked.path.read_text(encoding="utf-8"))


def test_the_portfolio_page_links_to_a_project_whatever_its_id(warehouse, visit):
    page = visit(warehouse / "reports" / "portfolio.html")
    page.get_by_role("link", name="../<i>marked</i>").click()
    assert page.locator("h1").inner_text() == NAME


def test_a_long_table_is_cut_and_its_total_is_not(warehouse, large):
    *rows, in_all = large.table("contract_credits")
    (wanted,) = query(warehouse, "select sum(net_tco2e) net from credits where project_id = 'large'")
    assert english(in_all["Net tCO₂e"]) == pytest.approx(wanted["net"], abs=0.0051)
    assert f"{len(rows)} of 2,000 rows are shown. All are in the warehouse, in the table contract_credits" in large.text
    assert len(large.pdf_pages) < 20


def test_findings_are_counted_beyond_those_that_are_stored(warehouse, large):
    (most,) = query(
        warehouse, "select rule, total_rows from findings where project_id = 'large' order by 2 desc limit 1"
    )
    assert most["total_rows"] > 1000
    (line,) = (row for row in large.table("findings") if row["Rule"] == most["rule"])
    assert f"in all, {most['total_rows']} rows" in line["Message"]


def test_the_map_is_to_scale(marked, visit):
    """The polygon is 0.003° square at 10.1° N: 328 m wide and 334 m tall."""
    chart = visit(marked.path).get_by_role("img", name="Map")
    polygon, bar = (
        chart.locator(mark).evaluate("e => e.getBBox().width + ' ' + e.getBBox().height")
        for mark in (".mark-line path", ".mark-rule.role-mark line")
    )
    (width, height), bar_width = map(float, polygon.split()), float(bar.split()[0])
    (metres,) = (int(text.split()[0]) for text in chart.locator("text").all_text_contents() if text.endswith(" m"))
    assert [width * metres / bar_width, height * metres / bar_width] == pytest.approx([328, 334], rel=0.01)
