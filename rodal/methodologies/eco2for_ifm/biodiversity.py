"""Biodiversity scores, summed by pillar and campaign. eco2for, section 10."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.inventory.plots import Campaign
from rodal.accounting.project import Project
from rodal.core.columns import Between, Column, Field, ResultSpec, TableSpec
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.intake.tables import CAMPAIGN
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import IfmConfig
from rodal.methodologies.eco2for_ifm.products import VOCABULARY

PILLARS = {
    "diversity": Text("Diversity", "Diversidad"),
    "structure": Text("Structure", "Estructura"),
    "landscape": Text("Landscape", "Paisaje"),
    "certification": Text("Certification", "Certificación"),
    "protection": Text("Protection", "Protección"),
}

BIODIVERSITY = TableSpec(
    "biodiversity",
    Text("Each indicator's score in each campaign", "La puntuación de cada indicador en cada campaña"),
    (
        CAMPAIGN,
        Column("pillar", "text", Text("One of the five", "Uno de los cinco"), required=True, choices=tuple(PILLARS)),
        Column("indicator", "text", Text("What is scored", "Lo que se puntúa"), required=True),
        Column("score", "integer", Text("From 1 to 3", "De 1 a 3"), required=True, limits=Between(1, 3)),
    ),
    key=("campaign", "pillar", "indicator"),
    measured="score",
    vocabulary=VOCABULARY,
)

BIODIVERSITY_SCORES = ResultSpec(
    "biodiversity_scores",
    "The sums of the biodiversity scores, one row for each campaign. A pillar with no indicator is null",
    (
        Field("campaign", "text", "The field campaign", heading=Text("Campaign", "Campaña")),
        *(Field(name, "integer", f"The sum for {name}", heading=heading) for name, heading in PILLARS.items()),
        Field("total", "integer", "The sum of all pillars", heading=Text("Total", "Total")),
        Field("indicators", "integer", "How many were scored", heading=Text("Indicators", "Indicadores")),
    ),
    title=Text("Biodiversity scores", "Puntuaciones de biodiversidad"),
)

FALLS = warning(
    "biodiversity_falls",
    Holds(),
    "The biodiversity total falls from {before} in campaign {earlier} to {total} in {name}. The project must keep or "
    "improve it; check that both score the same indicators.",
    "El total de biodiversidad baja de {before} en la campaña {earlier} a {total} en {name}. El proyecto debe "
    "mantenerlo o mejorarlo; compruebe que ambas puntúan los mismos indicadores.",
)
_KEPT = Text(
    "biodiversity is scored in each campaign, and its total does not fall",
    "la biodiversidad se puntúa en cada campaña, y su total no baja",
)


def score_biodiversity(project: Project[IfmConfig], campaigns: Sequence[Campaign]) -> None:
    """Store each campaign's points by pillar and in all, and warn where the total falls (section 10)."""
    table = project.tables["biodiversity"]
    if not len(table):
        list_condition(project, "biodiversity", _KEPT, None)
        return
    days = {campaign.name: campaign.day for campaign in campaigns}

    def when(name: str) -> tuple[int, int, str]:
        """Sort a campaign by its closing day, or else by the year in its name. One with neither comes first."""
        if name in days:
            return days[name].year, days[name].toordinal(), name
        year = re.search(r"(?:19|20|21)[0-9]{2}", name)
        return int(year[0]) if year else 0, 0, name

    names = sorted(set(table.text("campaign")) - {None}, key=when)
    if project.as_of:
        names = [name for name in names if when(name)[0] <= project.as_of.year]
    campaign = table.labels("campaign").codes_in(np.array(names, dtype=object))
    scored = table.take(campaign >= 0)
    campaign, score = campaign[campaign >= 0], scored.numbers("score")
    add_up = partial(eq.BIODIVERSITY_POINTS.by_group, campaign, len(names))
    by_pillar = {name: add_up(score=score * scored.labels("pillar").is_in(name)) for name in PILLARS}
    total = add_up(score=score)
    project.observe(
        FALLS,
        ~(np.diff(total) < 0),
        scored,
        "score",
        np.unique(campaign, return_index=True)[1][1:],
        earlier=names[:-1],
        before=total[:-1],
        name=names[1:],
        total=total[1:],
    )
    compared = len(names) > 1 and days.keys() <= set(names)
    list_condition(project, "biodiversity", _KEPT, False if (np.diff(total) < 0).any() else compared or None)
    project.store(
        BIODIVERSITY_SCORES,
        campaign=names,
        total=total,
        indicators=np.bincount(campaign, minlength=len(names)),
        **{name: np.where(points > 0, points, np.nan) for name, points in by_pillar.items()},
    )
