"""The steps that come of land joining and leaving: its opening stocks, and the cap of the land that stays."""

from collections.abc import Iterator, Sequence

from rodal.carbon import shared_equations as shared
from rodal.core.language import Text
from rodal.reports.explanation.steps import Step, exact, more, solved, summed
from rodal.reports.source import Row
from rodal.reports.workbook.caps import Caps
from rodal.reports.workbook.openings import WHOSE

_MOVE = Text("Contract {contract_id}, {date}. {move}", "Contrato {contract_id}, {date}. {move}")
_BRINGS = Text(
    "Contract {contract_id} brings {area} ha on {start_date}, at a stock that is {whose}",
    "El contrato {contract_id} aporta {area} ha el {start_date}, con existencias {whose}",
)


def land_steps(change: Row, moves: Sequence[Row], openings: Sequence[Row], most: int | None) -> Iterator[Step]:
    """List the land that moved in a change's interval, and the mean stock of what joined, if some has its own."""
    moves = [move for move in moves if move["stratum"] == change["stratum"]]
    yield from (Step(2, _MOVE.format(**move), value=move["change_ha"], unit="ha").at(move) for move in moves[:most])
    yield from more(2, len(moves) - len(moves[:most]), "--stratum")
    openings = [row for row in openings if row["stratum"] == change["stratum"] and row["area_ha"]]
    if all(row["basis"] == "stratum" for row in openings):
        return
    terms = [row | {"own_tco2e_ha": row["initial_stock_tco2e_ha"]} for row in openings]
    subject = Text("Mean stock of the land that joins", "Existencias medias de la tierra que entra")
    yield summed(2, shared.JOINED_STOCK, change["initial_stock_tco2e_ha"], "tCO2e/ha", terms, subject)
    for row in openings[:most]:
        subject = _BRINGS.format(area=exact(row["area_ha"]), whose=WHOSE[row["basis"]], **row)
        yield Step(3, subject, value=row["initial_stock_tco2e_ha"], unit="tCO2e/ha")
    yield from more(3, len(openings) - len(openings[:most]), "--stratum")


def cap_steps(caps: Caps, period: str) -> Iterator[Step]:
    """Explain a period's cap, if some land has left or is still to join."""
    if not (parts := [caps.sheet.record(row) for row in caps.rows.get(period, ())]):
        return
    yield Step(0, Text("Cap of the land in the project", "Tope de la tierra que está en el proyecto"))
    for part in parts:
        step = solved(1, shared.STOCK, part["part"], "tCO2e", area_ha=part["area_ha"], mean_tco2e_ha=part["rate"])
        yield Step(1, part["stratum"], Text("area × cap", "área × tope"), step.numbers, step.value, step.unit)
    yield Step(1, "cap_tco2e", value=parts[-1]["cap:rodal"], unit="tCO2e")
