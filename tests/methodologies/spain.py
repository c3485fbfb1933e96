import yaml

from tests.support.projects import Evaluated, configure, copy_case, write_rows

CO2_PER_C = 44 / 12


def changed_case(name, parent, tables=None, **settings):
    """A copy of a case. A setting that is a mapping is laid over the case's own; a table of None is removed."""
    folder = copy_case(name, parent / str(len(list(parent.iterdir()))))
    old = yaml.safe_load((folder / "project.yaml").read_text(encoding="utf-8"))
    for key, value in settings.items():
        if isinstance(value, dict) and "land_use" not in value:
            settings[key] = {name: item for name, item in (old.get(key, {}) | value).items() if item is not None}
    configure(folder, **settings)
    for table, rows in (tables or {}).items():
        path = folder / f"{table}.csv"
        if rows is None:
            path.unlink()
        elif isinstance(rows, str):
            path.write_text(rows, encoding="utf-8")
        else:
            write_rows(path, rows)
    return folder


def evaluated_together(folders):
    """Many projects in one pass of the validator, which is most of the cost of a small one."""
    from rodal.intake.files import InputStore
    from rodal.tasks.compute import evaluate
    from rodal.tasks.pull import pull_project
    from rodal.tasks.runners.process_setup import load_validator

    load_validator()
    snapshots = [pull_project(folder, InputStore(folder.parent / ".inputs", keep_local=False)) for folder in folders]
    results = []
    for outcome in evaluate(snapshots):
        if outcome.fault:  # even where an error hides it, since it would hide later findings too
            raise outcome.fault
        results.append(Evaluated.__new__(Evaluated))
        results[-1].outcome = outcome
    return results


def checklist(evaluated):
    return {row["item"]: row["state"] for row in evaluated.rows("checklist")}


def assert_formulas_give_their_values(evaluated):
    """By Python's own arithmetic, and with every input that bears a parameter's name equal to that parameter."""
    import json
    import re

    import pytest

    parameters = {re.sub(r"\W", "_", row["name"]): row["number"] for row in evaluated.rows("parameters")}
    terms = evaluated.rows("credit_terms")
    assert terms
    for term in terms:
        inputs = json.loads(term["inputs"])
        value = eval(term["formula"].replace("^", "**"), {"min": min, "max": max}, inputs)
        assert value == pytest.approx(term["tco2e"], rel=1e-12, abs=1e-9), term["formula"]
        assert all(parameters.get(name, number) == number for name, number in inputs.items()), term["formula"]
    return {name for term in terms for name in json.loads(term["inputs"])} - parameters.keys()
