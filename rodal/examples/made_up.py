"""Made-up field data for the example projects. The same seed always gives the same files."""

import csv
import random
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

MADE_UP_NOTICE = (
    "# An example. Its measurements are made up by a seeded script, and are worth no real credits.\n"
    "# Un ejemplo. Sus mediciones son inventadas por un programa y no valen créditos reales.\n"
)
_HEIGHTS_PER_PLOT = 4

Row = dict[str, Any]


@dataclass(frozen=True)
class Stand:
    """The species, stocking and sizes from which a plot's made-up stems are drawn."""

    species: str
    stems_per_ha: float
    mean_dbh_cm: float
    height_at_20_cm_m: float
    dead_pct: float = 2
    dbh_spread: float = 0.15
    """The standard deviation of the logarithm of diameter."""


def made_up_stems(chance: random.Random, stand: Stand, area_m2: float = 500) -> list[Row]:
    """Draw one plot's rows of `trees`, without the plot's ids.

    Diameters are lognormal. Of the living stems, the thickest, the thinnest and two more get a height.
    """
    count = max(_HEIGHTS_PER_PLOT, round(stand.stems_per_ha * area_m2 / 10_000 * chance.uniform(0.88, 1.12)))
    diameters = [round(stand.mean_dbh_cm * chance.lognormvariate(0, stand.dbh_spread), 1) for _ in range(count)]
    living = [index for index in range(count) if index < _HEIGHTS_PER_PLOT or chance.random() * 100 >= stand.dead_pct]
    by_size = sorted(living, key=diameters.__getitem__)
    measured = {by_size[0], by_size[-1], *chance.sample(by_size[1:-1], _HEIGHTS_PER_PLOT - 2)}
    return [
        {
            "tree_id": index + 1,
            "species": stand.species,
            "dbh_cm": dbh_cm if index in living else None,
            "height_m": made_up_height_m(chance, stand, dbh_cm) if index in measured else None,
            "status": "alive" if index in living else "dead",
        }
        for index, dbh_cm in enumerate(diameters)
    ]


def made_up_height_m(chance: random.Random, stand: Stand, dbh_cm: float) -> float:
    """Draw a height in m: the stand's height at 20 cm × (dbh / 20)^0.65, with 5 % noise, and at least 1.5."""
    return round(max(1.5, stand.height_at_20_cm_m * float((dbh_cm / 20) ** 0.65) * chance.lognormvariate(0, 0.05)), 1)


def write_made_up_project(folder: Path, settings: str, tables: Mapping[str, Iterable[Mapping[str, object]]]) -> None:
    """Create a project's folder: `settings` as project.yaml, under the made-up notice, and a CSV for each table."""
    folder.mkdir(parents=True)
    (folder / "project.yaml").write_text(MADE_UP_NOTICE + settings, encoding="utf-8", newline="\n")
    for name, records in tables.items():
        rows = list(records)
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({column: None for row in rows for column in row}), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)
