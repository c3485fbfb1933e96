import json
import re

import pytest

from rodal.carbon.formula import evaluate
from rodal.reports.workbook.formulas import parse_stored
from tests.reports.made_up import RESPONSE
from tests.support.projects import CASES, command, query, read_rows


@pytest.fixture
def explain(capsys, warehouse):
    return lambda *words: command(capsys, "explain", *words, "--warehouse", warehouse)


def steps_of(explain, *words):
    status, out, _ = explain(*words, "--format", "json")
    assert status == 0
    return json.loads(out)


def by_hand(numbers):
    text = re.sub(r"√([\d.e+-]+)", r"sqrt(\1)", numbers).replace("√", "sqrt").replace(" %", " / 100")
    return float(evaluate(parse_stored(text, ()), {}))


def test_every_equation_gives_its_result_from_its_own_numbers(explain, warehouse):
    checked = 0
    for period in query(warehouse, "select project_id, period from periods where project_id <> 'bare'"):
        for step in steps_of(explain, period["project_id"], period["period"]):
            if step["numbers"]:
                # Amounts are printed to the hundredth of a tonne.
                slack = 0.04 if step["unit"] in ("tCO2e", "%") else 0
                assert by_hand(step["numbers"]) == pytest.approx(
                    step["value"], rel=2e-4 if slack else 2e-5, abs=slack
                ), (
                    period,
                    step,
                )
                checked += 1
    assert checked > 3000


def test_it_opens_with_the_expected_credits(explain):
    expected = [r for r in read_rows(CASES / "ucc/ucc-permanent/expected/credits.csv") if r["period"] == "2026"]
    status, out, _ = explain("ucc-permanent", "2026")
    assert status == 0
    for column in ("net_tco2e", "buffer_tco2e", "tradable_tco2e"):
        assert f"= {sum(float(row[column]) for row in expected):.2f} tCO2e" in out


def test_a_plots_stems_are_the_rows_of_the_users_file(explain):
    rows = dict(enumerate(read_rows(CASES / "ucc/ucc-permanent/trees.csv"), 2))
    steps = steps_of(explain, "ucc-permanent", "2026", "--contract", "C102", "--plot", "3", "--campaign", "2023")
    stems = {step["row"]: step["numbers"] for step in steps if step["file"] == "trees.csv"}
    key = ("campaign", "contract_id", "plot_id", "status")
    assert set(stems) == {n for n, row in rows.items() if [row[k] for k in key] == ["2023", "C102", "3", "alive"]}
    assert all(f"* {float(rows[n]['dbh_cm']):g}^2" in numbers for n, numbers in stems.items())


def test_by_default_one_plot_of_each_stratum_and_with_an_option_one_stratum(explain):
    assert explain("ucc-permanent", "2026")[1].count("Plot's stock") == 4
    out = explain("ucc-permanent", "2026", "--stratum", "Tectona grandis 2022")[1]
    assert re.findall(r"^Stratum .*", out, re.MULTILINE) == ["Stratum Tectona grandis 2022"]


def test_avoided_emissions_lead_down_to_stems(explain, warehouse):
    period = query(warehouse, "from credits where project_id = 'wetland' and avoided_tco2e > 0")[0]["period"]
    assert any(step["file"] == "trees.csv" for step in steps_of(explain, "wetland", period))


def test_a_stratum_with_no_living_stem(explain, warehouse):
    period = query(warehouse, "from periods where project_id = 'bare'")[0]["period"]
    status, out, _ = explain("bare", period)
    assert (status, "0 stem(s) count" in out, "it is a reversal" in out) == (0, True, True)


def test_contracts_are_weighed_by_their_area(explain):
    # Four farms of 1 ha and one of 40.
    out = explain("weights-by-area", "2023")[1]
    assert (out.count("= 1 / 44 = 0.02272727"), out.count("= 40 / 44 = 0.9090909")) == (4, 1)
    assert "Mean by area, not used" in explain("unequal-sampling", "2023")[1]


@pytest.mark.parametrize(
    ("project", "period", "line"),
    [
        ("late-land-own-opening", "2023", f"(10 × 10 + 20 × 108) / (10 + 20) = {2260 / 30:.5f} tCO2e/ha"),
        ("renewed", "2029", "Contract C102b, 2027-07-01. Renewed C102: 4.8 ha"),
        ("all-contracts-end", "closing", "it closes the project on 2023-01-01"),
        ("all-contracts-end", "closing", "Contract A, 2023-01-01. Left: -10 ha"),
        ("eco-cap-ended-land", "2024", "S: area × cap = 10 × 66 = 660.00 tCO2e"),
        ("fire-inside-campaign", "2024", "loss_not_measured: fires.csv, row 2: Period 2024 ends after the loss"),
        ("fire-inside-campaign", "2024", "rodal waive fire-inside-campaign"),
        ("burnt-farm", "2026", "row 2 · 2025-03-10, fire in C101, 100 % lost on 11.9 ha. Measured again on 2026-08-20"),
        ("burnt-farm", "2026", f"Response: {RESPONSE}"),
        ("burnt-farm", "2023", "2026-09-02, wind in C301, 50 % lost on 7.8 ha. Not measured since"),
    ],
)
def test_it_tells_what_bears_on_the_period(explain, project, period, line):
    assert line in explain(project, period)[1]


def test_a_later_hold_and_a_later_measured_loss_do_not_bear_on_a_period(explain):
    assert "loss_not_measured" not in explain("fire-inside-campaign", "2022")[1]
    assert "fire in C101" not in explain("burnt-farm", "2023")[1]


def test_in_spanish(explain):
    out = explain("arr-permanent", "v2", "--lang", "es")[1]
    assert "trees.csv, fila" in out
    assert not re.search(r"\b(the|row|Stock|Discount|Trees|plots? of)\b", out)


def test_users_text_does_not_steer_the_terminal(explain):
    status, out, _ = explain("hostile", "2026")
    assert (status, "\x1b" in out, "Stratum a*" in out) == (0, False, True)


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["ucc-permanant", "2026"], "Did you mean ucc-permanent"),
        (["ucc-permanent", "2025"], "It has: 2023, 2026, 2029"),
        (["ucc-permanent", "2026", "--stratum", "Tectona"], "Tectona grandis 2020"),
        (["ucc-permanent", "2023", "--contract", "C201"], "It has: C101, C102, C301, C302"),
        (["ucc-permanent", "2026", "--plot", "9"], "It has: 1, 2, 3, 4"),
        (["ihobe-no-till", "ex-ante", "--plot", "1"], "It has: none"),
    ],
)
def test_what_is_not_there_is_refused_with_what_is(explain, words, advice):
    status, out, err = explain(*words)
    assert (status, out) == (1, "")
    assert advice in err
