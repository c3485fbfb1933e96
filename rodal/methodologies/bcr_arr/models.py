"""Where each species' model and data come from, and the discount for that. BCR0001, sections 13 and 15."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from rodal.accounting.credits.changes import Change
from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.headings import shown
from rodal.accounting.inventory.species import DEFAULT_ENTRY
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.parameters import Used, observe_usual, record
from rodal.accounting.project import Project
from rodal.carbon.groups import sums
from rodal.core.arrays import Floats
from rodal.core.columns import Between, ResultSpec
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import MODEL_DISCOUNTS, ArrConfig, ModelDiscount, SpeciesModel

_MOST_NAMES = 8
_SOURCES_STATED = Text(
    "the source of each species' data is stated", "se indica la procedencia de los datos de cada especie"
)

SPECIES_MODELS = ResultSpec(
    "species_models",
    "One row for each species that has an entry under models",
    (
        shown("species", "text", "Species", "Especie"),
        shown("data_from", "text", "Data from", "Origen de los datos"),
        shown("data_for", "text", "Published for", "Publicados para"),
        shown("discount_pct", "number", "Model discount", "Descuento por el modelo", "%"),
    ),
    Text("Origin of the models and default data", "Origen de los modelos y datos por defecto"),
)

SOURCE_NOT_STATED = warning(
    "not_declared",
    Holds(),
    "Not stated: where the data of {names} come from. Set data_from and data_for under models, for each species or "
    "for default.",
    "Sin declarar: de dónde vienen los datos de {names}. Indique data_from y data_for en models, para cada especie o "
    "para default.",
)
UNUSED_ENTRY = warning(
    "model_of_no_species",
    Holds(),
    "No contract or tree is of {name}, so {column} is not used.{hint} Correct the name, or remove it.",
    "Ningún contrato ni árbol es de {name}, así que {column} no se usa.{hint} Corrija el nombre o quítelo.",
)
GIVEN_TWICE = error(
    "species_given_twice",
    Holds(),
    "models has two entries for {name}. Keep one.",
    "models tiene dos entradas para {name}. Deje una.",
)
NO_DISCOUNT = error(
    "species_without_model_discount",
    Holds(),
    "Some species have a model discount, which replaces that for sampling, and these have none: {names}. Set "
    "model_origin for them under models, or for all the rest under parameters.",
    "Algunas especies tienen descuento por el modelo, que sustituye al de muestreo, y estas no: {names}. Indique su "
    "model_origin en models, o el de todas las demás en parameters.",
)


@dataclass(frozen=True)
class Models:
    """The model discounts in force, and whether any species' data are those of its family."""

    inventory: Inventory
    project_pct: float | None
    species_pct: Mapping[str, float]
    """Empty unless some species has a discount of its own."""
    of_family: bool

    @property
    def discounted(self) -> bool:
        """Whether a model discount replaces that for sampling."""
        return self.project_pct is not None or bool(self.species_pct)

    def mixed_discount_pct(self, change: Change) -> float | None:
        """Give a change its species' discounts, weighted by the mass that each one gained; the highest if none did.

        None where no species has a discount of its own.
        """
        if not self.species_pct:
            return None
        stems = self.inventory.stems
        species, plot, mass_t_ha = stems.counted.species, stems.counted.plot, stems.above_ground_t * stems.per_ha
        by_discount = species.lookup(lambda name: self.species_pct.get(name, 0.0), 0.0)
        discounts_pct = np.unique(list(self.species_pct.values()))

        def gain_t(rows: Floats) -> float:
            plots_t_ha = sums(mass_t_ha * rows, plot, len(self.inventory.plots))
            now, before = (s.area_ha * s.mean_of(plots_t_ha) if s else 0.0 for s in (change.now, change.before))
            return max(now - before, 0.0)

        gains_t = np.array([gain_t(1.0 * (by_discount == pct)) for pct in discounts_pct])
        if not gains_t.any():
            return float(discounts_pct.max())
        return eq.MIXED_MODEL_DISCOUNT.number(gain_t=gains_t, species_discount_pct=discounts_pct)


def read_models(project: Project[ArrConfig], inventory: Inventory) -> Models:
    """Match `models` to the species in use, list their data's sources, and find each one's model discount."""
    counted = inventory.stems.counted.species
    measured = set(counted.names[np.unique(counted.codes[~counted.blank])])
    names = sorted(measured | set(inventory.land.species.names))
    entries: dict[str, tuple[SpeciesModel, float | None]] = {}
    for typed, entry in project.config.models.items():
        key = f"models.{typed}"
        name = DEFAULT_ENTRY if plain(typed) == DEFAULT_ENTRY else inventory.book.name_of(typed)
        used = name == DEFAULT_ENTRY or name in names
        project.observe(UNUSED_ENTRY, used, column=key, name=name, hint=did_you_mean(name, names))
        project.observe(GIVEN_TWICE, name not in entries, column=key, name=name)
        entries[name] = entry, _discount_pct(project, entry, f"{key}.")

    project_pct = _discount_pct(project, project.config.parameters, "")
    records, own = list[dict[str, Any]](), False
    for name in names:
        # A key that a species leaves out is the default entry's.
        found = [entries[each] for each in (name, DEFAULT_ENTRY) if each in entries]
        stated = {
            key: next(filter(None, (getattr(e, key) for e, _ in found)), None) for key in ("data_from", "data_for")
        }
        discounts_pct = [pct for _, pct in found if pct is not None]
        own |= bool(discounts_pct)
        records.append({"species": name, **stated, "discount_pct": next(iter(discounts_pct), project_pct)})
    project.store_records(SPECIES_MODELS, records if entries else [])

    unstated = [row["species"] for row in records if not (row["data_from"] and row["data_for"])]
    project.observe(SOURCE_NOT_STATED, not unstated, column="models", names=_some(unstated))
    list_condition(project, "default_data_sources", _SOURCES_STATED, None if unstated else True)
    lacking = [row["species"] for row in records if own and row["species"] in measured and row["discount_pct"] is None]
    project.observe(NO_DISCOUNT, not lacking, column="models", names=_some(lacking))
    species_pct = {row["species"]: row["discount_pct"] for row in records if own and row["discount_pct"] is not None}
    return Models(inventory, project_pct, species_pct, any(row["data_for"] == "family" for row in records))


def _discount_pct(project: Project[ArrConfig], given: ModelDiscount, prefix: str) -> float | None:
    """Give a stated model discount, or else that of its `model_origin` in table 3, or else None."""
    # A model of no stated origin could be the worst in the table.
    worst = max(MODEL_DISCOUNTS.values(), key=lambda row: float(row["discount_pct"]))
    row = MODEL_DISCOUNTS[given.model_origin] if given.model_origin else worst
    published = float(row["discount_pct"])
    if given.model_discount_pct is not None:
        key = f"{prefix or 'parameters.'}model_discount_pct"
        observe_usual(project, key, given.model_discount_pct, Between(low=published))
        return given.model_discount_pct
    if given.model_origin is None:
        return None
    source = "; ".join(filter(None, (row["source"], row["note"])))
    record(project, Used(f"{prefix}model_discount_pct", published, "%", source))
    return published


def _some(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (f" (+{len(names) - _MOST_NAMES})" if len(names) > _MOST_NAMES else "")
