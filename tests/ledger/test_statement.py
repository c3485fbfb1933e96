import csv
import json
from datetime import datetime

import openpyxl

from rodal.ledger import session
from tests.support.office import NO_CREDITS, PROJECT

FORMULA = '=HYPERLINK("x") Ñandú'


def test_a_statement_opens_moves_and_closes(office, monkeypatch):
    monkeypatch.setattr(session, "utc_now", lambda: datetime(2099, 3, 1, 12))
    office("retire", PROJECT, 30, "--beneficiary", FORMULA, "--reference", "007")
    opening = NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100}
    closing = opening | {"tradable": 348, "retired": 130}

    def accounts(row):
        return {name: int(row[name]) for name in NO_CREDITS}

    office("statement", PROJECT, "--from", "2099-03-01", "--out", office.folder / "s.csv")
    with (office.folder / "s.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert list(map(accounts, rows)) == [opening, NO_CREDITS | {"tradable": -30, "retired": 30}, closing]
    assert rows[1]["beneficiary"] == "'" + FORMULA

    earlier = json.loads(office("statement", PROJECT, "--to", "2099-02-28", "--format", "json"))
    assert (accounts(earlier[0]), accounts(earlier[-1])) == (NO_CREDITS, opening)

    office("statement", PROJECT, "--from", "2099-03-01", "--out", office.folder / "s.xlsx", "--lang", "es")
    sheet = openpyxl.load_workbook(office.folder / "s.xlsx", data_only=True).active
    columns = {heading.value: cells for heading, *cells in sheet.columns}
    assert [cell.value for cell in columns["Movimiento"]] == ["saldo inicial", "retiro", "saldo final"]
    assert [cell.value for cell in columns["Negociable"]] == [378, -30, 348]
    assert (columns["Beneficiario"][1].value, columns["Referencia"][1].value) == (FORMULA, "007")

    assert {r["account"]: r["quantity"] for r in json.loads(office("balances", "--format", "json"))} == closing
    assert "closing balance" in office("statement", PROJECT)
    office("statement", PROJECT, "--out", office.folder / "s.pdf", status=2)
    office("statement", "another", status=1)
