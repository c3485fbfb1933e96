"""The steps that say what may yet lower a period's credits: its holds, disturbances and credits at risk."""

from collections.abc import Iterator

from rodal.accounting.emissions.disturbances import KINDS
from rodal.core.language import Text
from rodal.reports.explanation.steps import Step, exact, more
from rodal.reports.monitoring.risks import Risks

_HOLD = Text("{rule}: {message}", "{rule}: {message}")
_WAIVED = Text("{rule}, waived: {message}", "{rule}, con dispensa: {message}")
_EVENT = Text("{date}, {cause} in {where}{extent}. {measured}", "{date}, {cause} en {where}{extent}. {measured}")
_EXTENT = Text(", {loss_pct} % lost on {area_ha} ha", ", {loss_pct} % perdido en {area_ha} ha")
_MEASURED = Text("Measured again on {day}", "Medido de nuevo el {day}")
_NOT_MEASURED = Text("Not measured since", "Sin medir desde entonces")
_AT_RISK = Text(
    "At risk: what the period credits to land not measured since, × the share harmed",
    "En riesgo: lo que el periodo acredita a la tierra sin medir desde entonces, × la parte dañada",
)


def hold_steps(risks: Risks, most: int | None) -> Iterator[Step]:
    """List the holds on the period, those not waived first, and say how they end."""
    holds, waiting = sorted(risks.all_holds, key=lambda row: bool(row["waived"])), risks.waiting_periods()
    if holds or waiting:
        yield Step(0, Text("Holds", "Retenciones"))
    for hold in holds[:most]:
        yield Step(1, (_WAIVED if hold["waived"] else _HOLD).format(**hold))
    yield from more(1, len(holds) - len(holds[:most]), "--events")
    yield from (Step(1, sentence) for sentence in waiting)
    if risks.holds:
        yield Step(1, risks.to_end_holds())


def disturbance_steps(risks: Risks, most: int | None) -> Iterator[Step]:
    """List the disturbances that bear on the period, and its credits at risk by contract."""
    if events := risks.disturbances:
        yield Step(0, Text("Disturbances", "Perturbaciones"))
    for event in events[:most]:
        sizes = event["area_ha"] and {key: exact(event[key]) for key in ("loss_pct", "area_ha")}
        told = _EVENT.format(
            date=event["date"],
            cause=KINDS[event["kind"]],
            where=event["contract_id"] or event["stratum"] or Text("the whole project", "todo el proyecto"),
            extent=_EXTENT.format(**sizes) if sizes else "",
            measured=_MEASURED.format(day=event["measured_again"]) if event["measured_again"] else _NOT_MEASURED,
        )
        yield Step(1, told).at(event)
        if event["response"]:
            yield Step(2, Text("Response: ", "Respuesta: ") + event["response"])
    yield from more(1, len(events) - len(events[:most]), "--events")
    if contracts := risks.at_risk:
        yield Step(1, _AT_RISK, value=risks.at_risk_tco2e, unit="tCO2e")
        yield from (Step(2, row["contract_id"], value=row["at_risk_tco2e"], unit="tCO2e") for row in contracts[:most])
        yield from more(2, len(contracts) - len(contracts[:most]), "--events")
