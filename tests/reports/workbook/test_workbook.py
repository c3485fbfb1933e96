import math
import re
import shutil
from statistics import stdev

import duckdb
import openpyxl
import pytest

from rodal.reports.workbook.formulas import Live, parse_stored, translated
from rodal.reports.workbook.parameters import Parameters
from rodal.reports.workbook.summary import AGREES, DIFFERS
from tests.reports.made_up import HOSTILE_CONTRACTS
from tests.reports.workbook.spreadsheets import records, values, verdict, workbook_of
from tests.support.projects import query


@pytest.mark.parametrize(
    ("formula", "text", "value"),
    [
        ("-d^2", "-(A1^2)", -9),
        ("(-d)^2", "(-A1)^2", 9),
        ("2^d^2", "2^(A1^2)", 512),
        ("(2^d)^2", "(2^A1)^2", 64),
        ("9 / (d * 2) - (d - 1)", "9/(A1*2)-(A1-1)", -0.5),
        ("2 * -d + max(d, 1e-7)", "2*(-A1)+MAX(A1,1E-07)", -3),
    ],
)
def test_formulas_keep_their_meaning_in_a_spreadsheet(formula, text, value):
    cell = translated(parse_stored(formula, ["d"]), {"d": Live("A1", 3.0)})
    assert (cell.text, cell.value) == (text, value)


def test_names_are_distinct_and_never_look_like_cells():
    names = ["ch4", "r1c1", "r", "2020.rate", "true", "strata.á b.x", "strata.a-b.x", "strata.中.x", "中"]
    rows = [
        {"name": name, "value": str(n), "number": float(n), "unit": "", "source": "", "overridden": True}
        for n, name in enumerate(names)
    ]
    parameters = Parameters(rows, "en")
    cells = [parameters.tied(name, float(n)).text for n, name in enumerate(names)]
    assert len(set(cells)) == len(names)
    assert all(re.fullmatch(r"(p|strata)_[a-z0-9_]*", cell) for cell in cells)


def test_users_text_stays_text(warehouse, tmp_path):
    path = workbook_of(warehouse, "hostile", tmp_path / "book.xlsx")
    assert {row["Contract"] for row in records(values(path)["Stems"])} == set(HOSTILE_CONTRACTS.values())
    book = openpyxl.load_workbook(path)
    formulas = [cell.value for page in book for row in page.iter_rows() for cell in row if cell.data_type == "f"]
    assert len(formulas) > 1000
    assert not [f for f in formulas if re.search(r"HYPERLINK|SUMIF|COUNTIF|LOOKUP|MATCH|^=1\+1|^=A1$|@", f)]


def test_every_named_cell_is_used(warehouse, tmp_path):
    book = openpyxl.load_workbook(workbook_of(warehouse, "ucc-permanent", tmp_path / "book.xlsx"))
    formulas = " ".join(
        cell.value for page in book for row in page.iter_rows() for cell in row if cell.data_type == "f"
    )
    assert {"buffer_pct", "gwp_ch4", "fuel_diesel_co2_kg_l", "baseline_bef"} <= set(book.defined_names)
    assert set(book.defined_names) <= set(re.findall(r"\w+", formulas))


def test_a_wrong_figure_in_the_warehouse_shows_without_recalculating(warehouse, tmp_path):
    copy = shutil.copytree(warehouse, tmp_path / "warehouse")
    with duckdb.connect(copy / "warehouse.duckdb") as connection:
        connection.execute("update credits set net_tco2e = net_tco2e + 0.01 where vintage = 2024")
    assert verdict(values(workbook_of(warehouse, "ucc-temporary", tmp_path / "sound.xlsx"))) == AGREES.en
    assert verdict(values(workbook_of(copy, "ucc-temporary", tmp_path / "wrong.xlsx"))) == DIFFERS.en


def test_one_periods_summary_has_that_periods_credits(warehouse, tmp_path):
    summary = values(workbook_of(warehouse, "ucc-permanent", tmp_path / "book.xlsx", period="2026"))["Summary"]
    (period,) = query(warehouse, "from periods where project_id = 'ucc-permanent' and period = '2026'")
    assert next(row for row in summary if row[0] == "Net")[1:3] == [pytest.approx(period["net_tco2e"])] * 2


def test_single_plots_share_their_stratums_deviation_and_one_degree_of_freedom(warehouse, tmp_path):
    sheets = values(workbook_of(warehouse, "arr-permanent-by-area", tmp_path / "book.xlsx"))
    plots, contracts, (stratum,) = (
        [row for row in records(sheets[name]) if (row["Campaign"], row["Stratum"]) == ("v1", "pine")]
        for name in ("Plots", "Contract stocks", "Strata")
    )
    stocks = [plot["Stock (tCO2e/ha)"] for plot in plots]
    weights, counts = [area_ha / 30.6 for area_ha in (14.0, 7.1, 9.5)], [4, 1, 1]
    deviations = [stdev(stocks[:4]), stdev(stocks), stdev(stocks)]
    error = math.sqrt(sum(w**2 * s**2 / n for w, s, n in zip(weights, deviations, counts, strict=True)))
    assert [row["Weight, w"] for row in contracts] == pytest.approx(weights)
    assert stratum["Half-width (tCO2e/ha)"] == pytest.approx(2.131847 * error)  # t(90 %, 6 plots − 2)


def test_a_sound_project_has_no_sheet_or_column_that_it_does_not_need(warehouse, tmp_path):
    sheets = values(workbook_of(warehouse, "ifm-option-a", tmp_path / "book.xlsx"))
    assert not {"Cap", "Opening stocks"} & set(sheets)
    assert not {"Renews", "Area that leaves (ha)"} & {*sheets["Contracts"][2], *sheets["Changes"][2]}


def test_the_same_results_give_the_same_bytes(warehouse, tmp_path):
    first, second = (workbook_of(warehouse, "wetland", tmp_path / name) for name in ("1.xlsx", "2.xlsx"))
    assert first.read_bytes() == second.read_bytes()
