"""Giving a height to every stem whose equation needs one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from rodal.accounting.config import InventoryConfig
from rodal.accounting.project import Project
from rodal.accounting.result_tables import HEIGHT_MODELS
from rodal.carbon.groups import group_by
from rodal.carbon.heights import (
    MIN_DISTINCT_DIAMETERS,
    MIN_HEIGHTS,
    HeightFit,
    HeightModel,
    curve_height_m,
    fit_heights,
)
from rodal.carbon.shared_equations import HEIGHT_CURVES
from rodal.core.arrays import Bools, Dates, Floats, Ints
from rodal.core.columns import Between
from rodal.core.findings import ID_NAMES
from rodal.core.labels import Labels
from rodal.core.rules import Found, Holds, error, hold, warning
from rodal.core.table import InputTable

TOO_FEW_HEIGHTS = error(
    "too_few_heights",
    Found(),
    "Too few heights to estimate those of {name} in stratum {stratum}, campaign {campaign}. "
    f"Measure at least {MIN_HEIGHTS} living stems, of {MIN_DISTINCT_DIAMETERS} different diameters.",
    "Faltan alturas para estimar las de {name} en el estrato {stratum}, campaña {campaign}. "
    f"Mida al menos {MIN_HEIGHTS} fustes vivos, de {MIN_DISTINCT_DIAMETERS} diámetros distintos.",
)
CURVE_FALLS = hold(
    "height_curve_not_rising",
    Holds(),
    "The measured heights of {name} in stratum {stratum}, campaign {campaign}, do not rise with diameter, so the curve "
    "makes thin stems too tall. Check them, and measure the heights of thin stems as well as thick ones.",
    "Las alturas medidas de {name} en el estrato {stratum}, campaña {campaign}, no suben con el diámetro, y la curva "
    "hace demasiado altos los fustes delgados. Revíselas, y mida alturas tanto de fustes delgados como de gruesos.",
)
IMPOSSIBLE_ESTIMATE = error(
    "estimated_height",
    Between(high=120),
    "The height curve gives this stem of {dbh_cm} cm a height of {value:.0f} m. Measure it, or check the heights "
    "that were measured.",
    "La curva de alturas da {value:.0f} m a este fuste de {dbh_cm} cm. Mídalo o revise las alturas medidas.",
)
ODD_HEIGHT = warning(
    "odd_height",
    Between(0.5, 2),
    "A height of {height_m} m is odd for a diameter of {dbh_cm} cm. Check both against the field sheet.",
    "Una altura de {height_m} m es rara para un diámetro de {dbh_cm} cm. Coteje ambos con el formulario de campo.",
)
USUAL_HEIGHT_M_PER_CM = (0.25, 1.6)
"""With ODD_HEIGHT's factor of two, what passes where a group has no curve of its own to compare with."""


@dataclass(frozen=True)
class Heights:
    """Each stem's height in metres, measured or estimated."""

    height_m: Floats
    model_id: Ints
    """The curve that gave the height, from 1; 0 for a measured height or none."""


Group = tuple[int, ...]
"""A campaign, stratum and species, by their codes. -1 stands for any."""


def _best_group(fit_of: Callable[[Group], HeightFit | None], campaign: int, stratum: int, species: int) -> Group | None:
    """Choose the first of a stem's three groups whose curve rises, or else the first that has a curve at all."""
    groups = [(campaign, stratum, species), (campaign, -1, species), (campaign, stratum, -1)]
    rising = (group for group in groups if (fit := fit_of(group)) and fit.rises)
    return next(rising, None) or next(filter(fit_of, groups), None)


def heights_on_curves(
    model: HeightModel, sample: InputTable, sample_keys: Sequence[Labels], dbh_cm: Floats, keys: Sequence[Labels]
) -> Floats:
    """Estimate other stems' heights from a sample's curves, or NaN. Keys are campaign, stratum and species."""
    measured = np.flatnonzero(sample.numbers("height_m") > 0)
    sample_cm, sample_m = sample.numbers("dbh_cm")[measured], sample.numbers("height_m")[measured]
    codes = np.stack([own[measured].codes_in(key.names) for own, key in zip(sample_keys, keys, strict=True)], axis=1)
    cells, height_m = group_by(*(key.codes for key in keys)), np.full(len(dbh_cm), np.nan)

    @cache
    def fit_of(group: Group) -> HeightFit | None:
        members = ((codes == group) | (np.array(group) < 0)).all(axis=1)
        return fit_heights(model, sample_cm[members], sample_m[members])

    for cell, first in enumerate(cells.first):
        if (group := _best_group(fit_of, *(int(key.codes[first]) for key in keys))) and (fit := fit_of(group)):
            rows = cells.index == cell
            height_m[rows] = curve_height_m(model, dbh_cm[rows], *map(np.asarray, fit.coefficients))
    return height_m


def fill_heights(
    project: Project[InventoryConfig],
    stems: InputTable,
    stratum: Labels,
    species: Labels,
    needed: Bools,
    days: Dates | None = None,
) -> Heights:
    """Estimate the missing heights that are `needed`, and store the curves.

    Each stem takes the first curve that can be fitted and rises: of its stratum and species, its species, or its
    stratum. `days` has the date of each campaign, by its code in `stems`.
    """
    model = project.config.parameters.height_model
    campaign, dbh_cm, height_m = stems.labels("campaign"), stems.numbers("dbh_cm"), stems.numbers("height_m")
    cells = group_by(campaign.codes, stratum.codes, species.codes)
    cell_keys = np.stack([column.codes[cells.first] for column in (campaign, stratum, species)], axis=1)
    measured = np.flatnonzero(height_m > 0)
    measured_cell = cells.index[measured]
    missing = np.flatnonzero(needed & stems.left_empty("height_m"))
    missing_cell = cells.index[missing]

    fits: dict[Group, HeightFit | None] = {}

    def fit_of(group: Group) -> HeightFit | None:
        if group not in fits:
            members = ((cell_keys == group) | (np.array(group) < 0)).all(axis=1)
            rows = measured[members[measured_cell]]
            fits[group] = fit_heights(model, dbh_cm[rows], height_m[rows])
        return fits[group]

    used: dict[Group, int] = {}
    model_of_cell = np.full(len(cells), -1, np.int32)
    wanting = np.flatnonzero(np.bincount(missing_cell, minlength=len(cells)))
    for cell in wanting:
        if group := _best_group(fit_of, *cell_keys[cell].tolist()):
            model_of_cell[cell] = used.setdefault(group, len(used))
    first = cells.first[wanting]
    project.observe(
        TOO_FEW_HEIGHTS, model_of_cell[wanting], stems, "height_m", first, name=species[first], stratum=stratum[first]
    )
    rises = np.array([*(bool(fit and fit.rises) for fit in map(fit_of, used)), True])[model_of_cell[wanting]]
    about = {"name": species[first], "stratum": stratum[first], **dict.fromkeys(ID_NAMES)}
    since = None if days is None else days[campaign.codes[first]]
    project.observe(CURVE_FALLS, rises, stems, "height_m", first, holds_from=since, **about)

    def on_curves(chosen: list[HeightFit | None], which: Ints, rows: Ints) -> Floats:
        """NaN where `which` is -1 or has no fit."""
        coefficients = np.array([fit.coefficients if fit else (np.nan,) * 3 for fit in (*chosen, None)])
        return curve_height_m(model, dbh_cm[rows], *(column.take(which) for column in coefficients.T))

    missing_model = model_of_cell.take(missing_cell)
    estimated_m = on_curves([fits[group] for group in used], missing_model, missing)
    project.observe(
        IMPOSSIBLE_ESTIMATE, estimated_m, stems, "height_m", missing, tree_id=stems.labels("tree_id")[missing]
    )

    enough = np.bincount(measured_cell, minlength=len(cells)) >= MIN_HEIGHTS
    own_fits = [fit_of(tuple(key)) if able else None for key, able in zip(cell_keys.tolist(), enough, strict=True)]
    usual_m = on_curves(own_fits, measured_cell, measured)
    slender = np.clip(height_m[measured], *(1.3 + bound * dbh_cm[measured] for bound in USUAL_HEIGHT_M_PER_CM))
    ratio = height_m[measured] / np.where(np.isnan(usual_m), slender, usual_m)
    project.observe(ODD_HEIGHT, ratio, stems, "height_m", measured, tree_id=stems.labels("tree_id")[measured])

    project.store_records(
        HEIGHT_MODELS,
        [
            {
                "height_model_id": index + 1,
                "campaign": campaign.names[c],
                "stratum": stratum.names[s] if s >= 0 else None,
                "species": species.names[sp] if sp >= 0 else None,
                "model": model,
                "formula": HEIGHT_CURVES[model].formula,
                **dict(zip("abc", fit.coefficients, strict=True)),
                "n": fit.n,
                "rmse_m": fit.rmse_m,
            }
            for (c, s, sp), index in used.items()
            if (fit := fits[c, s, sp])
        ],
    )
    filled_m, model_id = height_m.copy(), np.zeros(len(stems), np.int32)
    filled_m[missing], model_id[missing] = estimated_m, missing_model + 1
    return Heights(filled_m, model_id)
