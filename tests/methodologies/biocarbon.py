import json

import pytest
import yaml

from rodal.carbon.formula import FUNCTIONS, evaluate, parse_formula
from tests.support.projects import CASES, configure, read_rows

CO2 = 44 / 12


def expected(case, table, **key):
    """Rows of a second implementation's results, with their figures as numbers."""
    rows = read_rows(CASES / "biocarbon" / case / "expected" / f"{table}.csv")
    return [
        {name: float(value) if "tco2e" in name else value for name, value in row.items()}
        for row in rows
        if key.items() <= row.items()
    ]


def write(folder, **tables):
    """Each table from lines of text, whose indentation is dropped."""
    for name, text in tables.items():
        lines = (line.strip() for line in text.strip().splitlines())
        (folder / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def settings(folder):
    return yaml.safe_load((folder / "project.yaml").read_text(encoding="utf-8"))


def merge(folder, key, **values):
    configure(folder, **{key: settings(folder).get(key, {}) | values})


def pick(rows, column, **key):
    """The sum of a column over the rows that match, of which there must be some."""
    chosen = [row[column] for row in rows if key.items() <= row.items()]
    assert chosen, key
    return sum(chosen)


def places(result, severity=None, rule=None):
    assert result.outcome.fault is None
    return {(f.rule, f.file, f.row) for f in result.findings(rule, severity)}


def assert_formulas_give_their_values(result):
    """An input that is named after a parameter must also have that parameter's value."""
    parameters = {row["name"].replace(".", "_"): row["number"] for row in result.rows("parameters")}
    rows = result.rows("credit_terms") + result.rows("events")
    assert rows
    for row in rows:
        inputs = json.loads(row["inputs"])
        formula = parse_formula(row["formula"], tuple(inputs), (*FUNCTIONS, "min", "max"))
        assert float(evaluate(formula, inputs)) == pytest.approx(row["tco2e"], rel=1e-9, abs=1e-9), row
        assert all(parameters[name] == value for name, value in inputs.items() if name in parameters), row
