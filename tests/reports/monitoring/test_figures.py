"""What a report prints is what the cases expect and the warehouse holds."""

import hashlib
import re
from functools import cache

import pytest

from rodal.methodologies import find_methodology
from rodal.reports.monitoring.formats import number
from tests.reports.monitoring.reading import english, spanish
from tests.support.projects import query, read_rows

MEASURED = ["ucc-permanent", "ifm-option-b", "arr-temporary", "wetland"]
PROJECTS = [*MEASURED, "ihobe-holm-oak"]
TERMS = {
    "Removals": "removals",
    "Uncertainty discount": "uncertainty_discount",
    "Avoided emissions": "avoided",
    "Baseline": "baseline",
    "Emissions": "emissions",
    "Leakage": "leakage",
    "Above the cap": "above_cap",
    "Net": "net",
    "Buffer": "buffer",
    "Tradable": "tradable",
    "Reversal": "reversal",
}
_LABELS_OUTSIDE_THEIR_CHART = """[...document.querySelectorAll('svg text')].filter(label => {
    const own = label.getBoundingClientRect(), chart = label.closest('svg').getBoundingClientRect();
    return own.left < chart.left - 6 || own.right > chart.right + 6;
}).map(label => label.textContent)"""


def printed(value):
    return pytest.approx(float(value), abs=0.00501)


@pytest.fixture(scope="module")
def report(cases, report_of):
    return cache(lambda project, language="en", period=None: report_of(cases / "warehouse", project, language, period))


def expected(cases, project, table):
    return read_rows(cases / "portfolio" / project / "expected" / f"{table}.csv")


@pytest.mark.parametrize("project", MEASURED)
def test_every_term_of_every_vintage_is_the_expected_one(cases, report, project):
    rows = {(row["Period"], row["Vintage"]): row for row in report(project).table("credits")}
    wanted = expected(cases, project, "credits")
    assert len(rows) == len(wanted) + 1
    for label, term in TERMS.items():
        for row in wanted:
            shown = rows[row["period"], row["vintage"]].get(f"{label} tCO₂e", "0")
            assert english(shown) == printed(row[f"{term}_tco2e"]), (label, row)
        in_all = sum(float(row[f"{term}_tco2e"]) for row in wanted)
        assert english(rows["Total", ""].get(f"{label} tCO₂e", "0")) == printed(in_all)


@pytest.mark.parametrize("project", MEASURED)
def test_stocks_are_the_expected_ones(cases, report, project):
    rows = {(row["Campaign"], row["Stratum"]): row for row in report(project).table("stratum_stocks")}
    wanted = expected(cases, project, "stratum_stocks")
    assert len(rows) == len(wanted)
    for row in wanted:
        shown = rows[row["campaign"], row["stratum"]]
        assert english(shown["Mean tCO₂e/ha"]) == printed(row["mean_tco2e_ha"])
        assert english(shown["Uncertainty %"]) == printed(row["uncertainty_pct"])
        assert english(shown["Stock tCO₂e"]) == printed(row["stock_tco2e"])


@pytest.mark.parametrize("project", PROJECTS)
def test_the_first_page_has_the_credits_in_both_languages_and_formats(cases, report, project):
    for term, labels in {
        "net": ("Net", "Neto"),
        "buffer": ("Buffer", "Reserva"),
        "tradable": ("Tradable", "Negociable"),
    }.items():
        (row,) = query(cases / "warehouse", f"select sum({term}_tco2e) t from credits where project_id = '{project}'")
        for language, label, read in zip(("en", "es"), labels, (english, spanish), strict=True):
            shown = report(project, language).headline[label]
            assert read(shown) == printed(row["t"])
            assert "".join((label + shown).split()) in report(project, language).pdf_pages[0]


@pytest.mark.parametrize("project", PROJECTS)
def test_the_waterfall_adds_up_from_removals_to_tradable(report, project):
    first, *steps = [text for text in report(project).charts[0] if re.fullmatch(r"[-+]?[\d,]+\.\d\d", text)]
    level, totals = english(first), []
    for step in steps:
        if step[0] in "+-":
            level += english(step)
        else:
            assert level == pytest.approx(english(step), abs=0.04)
            totals.append(step)
    assert totals == [report(project).headline["Net"], report(project).headline["Tradable"]]


@pytest.mark.parametrize("project", PROJECTS)
def test_contracts_are_as_in_the_warehouse(cases, report, project):
    sql = f"select contract_id, sum(net_tco2e) net from contract_credits where project_id = '{project}' group by 1"
    shown = {row["Contract"]: english(row["Net tCO₂e"]) for row in report(project).table("contract_credits")}
    shown.pop("Total", None)
    assert shown == {row["contract_id"]: printed(row["net"]) for row in query(cases / "warehouse", sql)}


def test_measured_stands_beside_projected(cases, report):
    rows = {row["Year"]: row for row in report("ucc-permanent").table("projections")}
    for row in expected(cases, "ucc-permanent", "projections"):
        assert english(rows[row["year"]]["Projected: net tCO₂e"]) == printed(row["net_tco2e"])
    until_2026 = (row for row in expected(cases, "ucc-permanent", "credits") if row["vintage"] <= "2026")
    assert english(rows["2026"]["Measured: net so far tCO₂e"]) == printed(
        sum(float(r["net_tco2e"]) for r in until_2026)
    )


def test_a_period_s_report_holds_nothing_later(cases, report):
    page = report("ucc-permanent", "en", "2026")
    wanted = sum(
        float(row["net_tco2e"]) for row in expected(cases, "ucc-permanent", "credits") if row["period"] == "2026"
    )
    assert english(page.headline["Net"]) == printed(wanted)
    assert english(page.table("contract_credits")[-1]["Net tCO₂e"]) == printed(wanted)
    assert {row["Campaign"] for row in page.table("stratum_stocks")} == {"2023", "2026"}
    assert {row["Campaign"] for row in page.table("stock_changes")} == {"2026", "Total"}
    assert {row["Period"] for row in page.table("events")} == {"2026"}
    assert "Reversal" not in page.headline
    counted = sum(english(row["Amount tCO₂e"]) for row in page.table("events"))
    assert float(re.search(r"credits count (\S+) tCO₂e", page.text)[1]) == pytest.approx(counted, abs=0.002)


def test_a_loss_is_called_a_reversal(report):
    page = report("ucc-permanent", "en", "2029")
    assert page.headline["Tradable"] == "0.00"
    assert page.headline["Net"] == "-" + page.headline["Reversal"]
    assert any("is a reversal" in notice for notice in page.notices)


def test_a_conservation_year_shows_the_stocks_that_it_used(cases, report):
    period = next(row["period"] for row in expected(cases, "wetland", "credits") if "conservation" in row["period"])
    spans = query(cases / "warehouse", f"select stratum from credited_spans where period = '{period}'")
    shown = {row["Stratum"] for row in report("wetland", "en", period).table("stratum_stocks")}
    assert spans
    assert {row["stratum"] for row in spans} <= shown
    assert {row["Campaign"] for row in report("wetland", "en", period).table("pool_stocks")} == {"2021"}


def test_the_trees_change_is_reconciled_with_the_removals(cases, report):
    removals = sum(float(row["removals_tco2e"]) for row in expected(cases, "arr-temporary", "credits"))
    trees = sum(float(row["change_tco2e"]) for row in expected(cases, "arr-temporary", "stock_changes"))
    sentence = f"Other pools add {removals - trees:,.2f} tCO₂e, which gives the {removals:,.2f}"
    assert sentence in report("arr-temporary").text
    assert "Other pools" not in report("ucc-permanent").text


@pytest.mark.parametrize("project", PROJECTS)
def test_a_methodology_s_own_words_and_tables_are_there(cases, report, project):
    (row,) = query(cases / "warehouse", f"select methodology from projects where project_id = '{project}'")
    methodology, page = find_methodology(row["methodology"]), report(project, "es")
    wanted = [*methodology.notices, *(decision.we_do for decision in methodology.decisions)]
    for spec in methodology.results:
        if spec.title and query(cases / "warehouse", f"from {spec.name} where project_id = '{project}'"):
            wanted.append(spec.title)
    assert wanted
    for text in wanted:
        assert text.es in page.text
    conditions = query(cases / "warehouse", f"select condition_es from checklist where project_id = '{project}'")
    assert all(row["condition_es"][1:] in page.text for row in conditions)


@pytest.mark.parametrize("project", PROJECTS)
def test_no_english_and_no_column_name_heads_a_spanish_table(report, project):
    same_in_both = {"CH₄ t", "CO₂ t", "N₂O t", "SHA-256", "Bytes", "Rodal", "a", "b", "c", "n", "r"}
    headings = [
        {heading for tables in report(project, language).tables.values() for rows in tables for heading in rows[0]}
        for language in ("en", "es")
    ]
    assert headings[0] & headings[1] <= same_in_both
    assert not [heading for heading in headings[0] | headings[1] if "_" in heading]
    sources = " ".join(row["Fuente"] for row in report(project, "es").table("parameters"))
    assert not re.findall(r"\b(?:the|of|and|by|for|from|with|default|tables?|section)\b", sources, re.IGNORECASE)


def test_the_hashes_are_those_of_the_user_s_files(cases, report):
    page = report("ucc-permanent")
    for name in ("trees.csv", "contracts.csv", "fuel.csv"):
        sha256 = hashlib.sha256((cases / "portfolio" / "ucc-permanent" / name).read_bytes()).hexdigest()
        assert {row["File"]: row["SHA-256"] for row in page.table("input_files")}[name] == sha256
        assert page.pdf_has(sha256)


def test_the_same_results_give_the_same_bytes(cases, report, report_of):
    first, again = report("ucc-permanent").path, report_of(cases / "warehouse", "ucc-permanent").path
    for suffix in (".html", ".pdf"):
        assert first.with_suffix(suffix).read_bytes() == again.with_suffix(suffix).read_bytes()


@pytest.mark.parametrize(
    ("project", "language"), [(project, language) for project in PROJECTS for language in ("en", "es")]
)
def test_chromium_shows_it_with_no_error_and_no_request(report, visit, project, language):
    page = visit(report(project, language).path)
    assert page.locator("html").get_attribute("lang") == language
    assert page.locator("script").count() == 0
    assert page.evaluate(_LABELS_OUTSIDE_THEIR_CHART) == []
    assert page.locator("svg").first.bounding_box()["height"] > 80
    assert page.evaluate("[...document.querySelectorAll('html, .rows')].every(e => e.scrollWidth <= e.clientWidth + 1)")


@pytest.mark.parametrize(
    ("value", "decimals", "in_english", "in_spanish"),
    [
        (1234567.891, 2, "1,234,567.89", "1\u00a0234\u00a0567,89"),
        (-0.004, 2, "0.00", "0,00"),
        (-1500, 0, "-1,500", "-1\u00a0500"),
        (0.20216196000000003, None, "0.20216196", "0,20216196"),
        (float("inf"), 2, "∞", "∞"),
    ],
)
def test_numbers(value, decimals, in_english, in_spanish):
    assert (number(value, "en", decimals), number(value, "es", decimals)) == (in_english, in_spanish)
