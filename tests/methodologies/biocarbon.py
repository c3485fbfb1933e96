import json
from datetime import date, timedelta

import pytest
import yaml

from rodal.carbon.formula import FUNCTIONS, evaluate, parse_formula
from tests.support.projects import CASES, configure, edit_rows, read_rows, write_rows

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


def checklist(result):
    return {row["item"]: row["state"] for row in result.rows("checklist")}


def end_contract(folder, contract_id, last_day, later_campaign, renewal=None):
    """End a contract. Its plots of the later campaign go to the renewal, whose cells are given, or are dropped."""

    def in_registry(rows):
        (row,) = (row for row in rows if row["contract_id"] == contract_id)
        row["registry_id"] = f"land-{contract_id}"
        first_day = date.fromisoformat(last_day) + timedelta(1)
        heirs = [row | {"start_date": first_day} | renewal] if renewal else []
        row["end_date"] = last_day
        return rows + heirs

    def in_plots(rows):
        later = [row for row in rows if (row["campaign"], row["contract_id"]) == (later_campaign, contract_id)]
        heirs = [row | {"contract_id": renewal["contract_id"]} for row in later] if renewal else []
        return [row for row in rows if row not in later] + heirs

    edit_rows(folder / "contracts.csv", in_registry)
    for name in ("plots", "trees", "quadrats", "soils"):
        if (folder / f"{name}.csv").exists():
            edit_rows(folder / f"{name}.csv", in_plots)


def sample_litter(folder, dry_t_ha):
    """`dry_t_ha` gives a row of plots its litter, or None for no quadrat. A quadrat is 1 m2, and half water."""
    masses = {"quadrat_id": 1, "pool": "litter", "area_m2": 1, "sample_fresh_g": 200, "sample_dry_g": 100}
    write_rows(
        folder / "quadrats.csv",
        [
            {key: plot[key] for key in ("campaign", "contract_id", "plot_id")} | masses | {"fresh_kg": t_ha / 5}
            for plot in read_rows(folder / "plots.csv")
            if (t_ha := dry_t_ha(plot)) is not None
        ],
    )
    configure(folder, sampled_pools=["litter"])
