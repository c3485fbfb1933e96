"""The soil's carbon before and after, in t C/ha. Ihobe, annexes IV, VI, VII and X."""

from dataclasses import dataclass

from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.names import did_you_mean
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.ihobe_ex_ante import equations as eq
from rodal.methodologies.ihobe_ex_ante import factors
from rodal.methodologies.ihobe_ex_ante.config import PASTURES, ExAnteConfig, Use
from rodal.methodologies.ihobe_ex_ante.factors import SOURCES, used_factor

NO_START = error(
    "soil_start",
    Holds(),
    "soil needs one of carbon_pct, organic_matter_pct and stock_tc_ha. Add it.",
    "soil necesita uno de carbon_pct, organic_matter_pct y stock_tc_ha. Añádalo.",
)
SECOND_START = warning(
    "key_not_used",
    Holds(),
    "{column} is not used, since soil.{used} comes first. Remove one of the two.",
    "{column} no se usa, porque soil.{used} tiene prioridad. Quite uno de los dos.",
)
NO_DENSITY = error(
    "soil_start",
    Holds(),
    "A soil analysis needs soil.bulk_density_g_cm3 too. Add it.",
    "Un análisis de suelo necesita también soil.bulk_density_g_cm3. Añádala.",
)
NO_LITHOLOGY = error(
    "lithology",
    Holds(),
    "A future forest needs soil.lithology, the group on the guide's map: one of {groups}. It is {given}.",
    "Un bosque futuro necesita soil.lithology, el grupo del mapa de la guía: uno de {groups}. Es {given}.",
)
UNKNOWN_PRACTICE = error(
    "unknown_practice",
    Holds(),
    "{column} is «{given}», which is none of {known}.{hint}",
    "{column} es «{given}», que no es ninguna de {known}.{hint}",
)
PRACTICE_DISAGREES = error(
    "practice_disagrees",
    Holds(),
    "{column} is {given}, but the practice implies {implied}. Give either the practice, or management and inputs.",
    "{column} es {given}, pero la práctica implica {implied}. Indique la práctica, o bien management e inputs.",
)
WRONG_LEVEL = error(
    "soil_factor",
    Holds(),
    "{column} is {given}; for {land_use} it must be one of {levels}.",
    "{column} es {given}; para {land_use} debe ser uno de {levels}.",
)
LEVEL_ASSUMED = warning(
    "soil_factor_assumed",
    Holds(),
    "{column} is not stated, so it is taken as {level}. State it.",
    "No se indica {column}, así que se toma {level}. Indíquelo.",
)
HIGH_INPUTS = error(
    "high_inputs_need_improved",
    Holds(),
    "{column} is high, which the IPCC's factors allow only with improved management. Change one of the two.",
    "{column} es high, y los factores del IPCC solo lo admiten con el manejo improved. Cambie uno de los dos.",
)
_REFERENCE_PASTURE = {"management": "nominal", "inputs": "medium"}
_NOT_GIVEN = "–"


@dataclass(frozen=True)
class SoilStocks:
    """The soil's carbon at the start, and its gain by the end of the permanence, both in t C/ha."""

    start: Working
    gain: Working


def observe_soil(project: Project[ExAnteConfig]) -> None:
    """Check the soil's starting values, and the lithology of a future forest or else both uses' farming."""
    config, soil = project.config, project.config.soil
    starts = [key for key in ("carbon_pct", "organic_matter_pct", "stock_tc_ha") if getattr(soil, key)]
    project.observe(NO_START, bool(starts), column="soil")
    for key in starts[1:]:
        project.observe(SECOND_START, False, column=f"soil.{key}", used=starts[0])
    project.observe(
        NO_DENSITY, not soil.analysed or soil.bulk_density_g_cm3 is not None, column="soil.bulk_density_g_cm3"
    )
    if config.future.land_use == "forest":
        groups, given = list(_lithologies()), _NOT_GIVEN if soil.lithology is None else soil.lithology
        listed = ", ".join(map(str, groups))
        project.observe(NO_LITHOLOGY, given in groups, column="soil.lithology", groups=listed, given=given)
        return
    for when, use in (("current", config.current), ("future", config.future)):
        if use.land_use != "forest":
            _observe_use(project, when, use)


def _lithologies() -> dict[int, str]:
    return {int(row["group"]): row["soc_at_100_years_tc_ha"] for row in factors.table("basque_lithology")}


def _factor_rows(use: Use, factor: str) -> list[factors.Row]:
    land_use = "grassland" if use.land_use in PASTURES else use.land_use
    return [
        row for row in factors.table("ihobe_soil_factors") if (row["land_use"], row["factor"]) == (land_use, factor)
    ]


def _practice(use: Use) -> factors.Row | None:
    return factors.find_practice(use.practice) if use.practice and use.land_use == "perennial_crop" else None


def _level(use: Use, factor: str) -> str | None:
    implied = _REFERENCE_PASTURE if use.land_use in PASTURES else _practice(use) or {}
    return "all" if factor == "land_use" else getattr(use, factor) or implied.get(factor)


def _observe_use(project: Project[ExAnteConfig], when: str, use: Use) -> None:
    practice = _practice(use)
    if use.practice and use.land_use == "perennial_crop":
        known, hint = ", ".join(factors.practices()), did_you_mean(use.practice, factors.practices())
        key = f"{when}.practice"
        project.observe(UNKNOWN_PRACTICE, practice is not None, column=key, given=use.practice, known=known, hint=hint)
        if practice is None:
            return
    for factor in ("management", "inputs"):
        key, given, level = f"{when}.{factor}", getattr(use, factor), _level(use, factor)
        levels = list(dict.fromkeys(row["level"] for row in _factor_rows(use, factor)))
        details = {"given": given or _NOT_GIVEN, "land_use": use.land_use, "levels": ", ".join(levels)}
        project.observe(WRONG_LEVEL, level in levels, None, key, None, **details)
        if practice:
            agrees = given in (None, practice[factor])
            project.observe(PRACTICE_DISAGREES, agrees, column=key, given=given, implied=practice[factor])
        elif use.land_use in PASTURES:
            project.observe(LEVEL_ASSUMED, given is not None, column=key, level=level)
    if use.land_use in PASTURES:
        project.observe(HIGH_INPUTS, use.inputs != "high" or use.management == "improved", column=f"{when}.inputs")


def soil_stocks_tc_ha(project: Project[ExAnteConfig], climate: str) -> SoilStocks:
    """Work out the soil's starting stock (eq. 1), and its gain under forest (annex VII) or farmland (eq. 8)."""
    config, soil = project.config, project.config.soil
    given = {f"soil_{key}": value for key, value in soil if value is not None}
    if soil.analysed:
        start = (eq.SOIL_START if soil.carbon_pct else eq.SOIL_START.where(eq.SOIL_CARBON)).worked(**given)
    else:
        start = Working.given("soil_stock_tc_ha", given["soil_stock_tc_ha"])

    if config.future.land_use == "forest":
        stock = _lithologies()[soil.lithology or 0]
        level = used_factor(project, "soil.at_100_years_tc_ha", stock, "tC/ha", SOURCES["basque_lithology"])
        gain, parts = eq.FOREST_SOIL_GAIN, {"at_100_years_tc_ha": level}
    else:
        parts = {f"{when}_factor": _stock_factor(project, when, climate) for when in ("future", "current")}
        gain = eq.FARMLAND_SOIL_GAIN
    return SoilStocks(start, gain.worked(start_tc_ha=start, permanence_years=config.permanence_years, **parts))


def _stock_factor(project: Project[ExAnteConfig], when: str, climate: str) -> Working:
    """Multiply the land-use, management and input factors of the `current` or the `future` use (eq. 8)."""
    use: Use = getattr(project.config, when)
    source = factors.GRASSLAND_SOURCE if use.land_use in PASTURES else SOURCES["ihobe_soil_factors"]
    parts = {}
    for factor in ("land_use", "management", "inputs"):
        level = _level(use, factor)
        (row,) = (row for row in _factor_rows(use, factor) if (row["climate"], row["level"]) == (climate, level))
        parts[factor] = used_factor(project, f"{when}.{factor}_factor", row["value"], "", source)
    return eq.SOIL_FACTOR.worked(**parts)


def harvest_loss_tc_ha(project: Project[ExAnteConfig], start: Working) -> Working | None:
    """Work out the soil carbon lost in felling (eq. 6). None unless the land is forest with a harvest method."""
    current, name = project.config.current, "basque_harvest_soil_factors"
    if current.land_use != "forest" or not current.harvest_method:
        return None
    (row,) = (row for row in factors.table(name) if row["method"] == current.harvest_method)
    kept = used_factor(project, "current.harvest_factor", row["factor"], "", SOURCES[name])
    return eq.SOIL_LOSS.worked(start_tc_ha=start, harvest_factor=kept)
