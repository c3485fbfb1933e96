"""Carbon in crops, pasture, the planted forest and the felled one. Ihobe, annexes VIII, IX and XIII."""

from rodal.accounting.eligibility.declarations import list_condition
from rodal.accounting.parameters import Used, observe_usual, record
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.columns import Between
from rodal.core.language import Text
from rodal.core.names import did_you_mean, plain
from rodal.core.rules import Holds, error, warning
from rodal.methodologies.ihobe_ex_ante import equations as eq
from rodal.methodologies.ihobe_ex_ante import factors
from rodal.methodologies.ihobe_ex_ante.config import ExAnteConfig, ExAnteParameters, Planting
from rodal.methodologies.ihobe_ex_ante.factors import SOURCES, used_factor

_TABLE_PRECISION_TCO2 = 0.01

NO_PLANTING = error(
    "no_planting",
    Holds(),
    "The future use is forest, but future.planting is empty. List each species with its trees.",
    "El uso futuro es bosque, pero future.planting está vacío. Indique cada especie con sus árboles.",
)
UNKNOWN_SPECIES = error(
    "unknown_species",
    Holds(),
    "{column} is «{given}», which MITECO's table lacks.{hint} Correct the name, or give tco2_per_tree.",
    "{column} es «{given}», que no está en la tabla del MITECO.{hint} Corrija el nombre o indique tco2_per_tree.",
)
MISSPELT_SPECIES = error(
    "unknown_species",
    Holds(),
    "{column} is «{given}», which looks misspelt.{hint} Correct the name.",
    "{column} es «{given}», que parece mal escrito.{hint} Corrija el nombre.",
)
OWN_SPECIES = warning(
    "species_outside_table",
    Holds(),
    "MITECO's table lacks «{given}», so only your tco2_per_tree backs it.{hint}",
    "«{given}» no está en la tabla del MITECO, y solo la respalda su tco2_per_tree.{hint}",
)
PROVENANCE_ASSUMED = warning(
    "provenance_assumed",
    Holds(),
    "«{given}» is taken as {taken}. If it is one of these, write it so: {others}.",
    "«{given}» se toma como {taken}. Si es una de estas, escríbala así: {others}.",
)
OVER_THE_TABLE = warning(
    "per_tree_value_over_table",
    Holds(),
    "{column} is {own}, where MITECO's table gives {tabled:.3f} for {given}. Check its source and its unit, t CO2.",
    "{column} es {own}, y la tabla del MITECO da {tabled:.3f} para {given}. Revise su fuente y que esté en t CO2.",
)
CROWDED = warning(
    "planting_too_dense",
    Between(high=3000),
    "future.planting has {value:.0f} trees a hectare. Give those expected to survive, and check the parcels' area.",
    "future.planting tiene {value:.0f} pies por hectárea. Indique los que sobrevivirán y revise las superficies.",
)
CROWDED_ENTRY = warning(
    "planting_too_dense",
    CROWDED.expect,
    "{column} gives {given} {value:.0f} trees a hectare. Give those expected to survive, and check its area.",
    "{column} da a {given} {value:.0f} pies por hectárea. Indique los que sobrevivirán y revise su superficie.",
)
OVER_THE_PROJECT = error(
    "planting_over_area",
    Between(high=1e-9),
    "The areas in future.planting add up to {planted:.10g} ha, and the parcels to {whole:.10g}. Correct either.",
    "Las superficies de future.planting suman {planted:.10g} ha, y las parcelas, {whole:.10g}. Corrija unas u otras.",
)
SHORT_ROTATION = error(
    "rotation_too_short",
    Between(8, above_low=True),
    "The rotation of {given} is {value} years. Crops felled at {low} years or less are not eligible.",
    "El turno de {given} es de {value} años. No se admiten cultivos de {low} años o menos.",
)
MIXED_OPTIONS = error(
    "options_mixed",
    Holds(),
    "future.planting mixes option A ({kept}) with option B, felled within the permanence ({felled}). "
    "Make them two projects.",
    "future.planting mezcla la opción A ({kept}) con la B, de corta dentro de la permanencia ({felled}). "
    "Sepárelas en dos proyectos.",
)
UNKNOWN_GROUP = error(
    "unknown_species",
    Holds(),
    "current.species is «{given}», which is in none of the guide's groups.{hint} Give the felled forest's species, "
    "or `other conifer` or `other broadleaf`.",
    "current.species es «{given}», que no está en ningún grupo de la guía.{hint} Indique la especie del bosque que "
    "se corta, u `otra conífera` u `otra frondosa`.",
)
MORE_THAN_STANDS = error(
    "long_lived_over_standing",
    Holds(),
    "current.long_lived_m3_ha is {long_lived}, more than the {standing} of current.standing_m3_ha. Correct either.",
    "current.long_lived_m3_ha es {long_lived}, más que los {standing} de current.standing_m3_ha. Corrija uno de ellos.",
)
NO_STANDING = warning(
    "standing_volume_not_stated",
    Holds(),
    "current.standing_m3_ha is not stated, so the carbon of the forest that is replaced cannot be shown. State it.",
    "No se indica current.standing_m3_ha, y no se puede mostrar el carbono del bosque que se sustituye. Indíquelo.",
)
STANDING_NOT_WEIGHED = warning(
    "standing_species_not_stated",
    Holds(),
    "current.species is not stated, so the carbon of the standing forest, which is not counted and may outweigh the "
    "balance, cannot be shown. State it.",
    "No se indica current.species, y no se puede mostrar el carbono del bosque en pie, que no se cuenta y puede "
    "superar el balance. Indíquela.",
)
NO_METHOD = error(
    "no_harvest_method",
    Holds(),
    "Wood products are claimed, so the soil lost in felling counts too. Give current.harvest_method.",
    "Se declaran productos de madera, así que cuenta el suelo perdido en la saca. Indique current.harvest_method.",
)
NO_SOIL_LOSS = warning(
    "no_harvest_method",
    Holds(),
    "current.harvest_method is not stated, so no soil loss is counted. State it if the forest is felled.",
    "No se indica current.harvest_method y no se cuenta pérdida de suelo. Indíquelo si se corta el bosque.",
)
_AREA_BY_SPECIES = Text(
    "each species has its planted area, and together they fit in the project's",
    "cada especie tiene su superficie de plantación, y juntas caben en la del proyecto",
)


def felling_age(config: ExAnteConfig, planting: Planting) -> int | None:
    """Give a planting's rotation in years under option B, or None if its trees outlast the permanence (option A)."""
    rotation = planting.rotation_years or config.future.rotation_years
    return rotation if rotation and rotation < config.permanence_years else None


def observe_planting(project: Project[ExAnteConfig], area_ha: float) -> None:
    """Check the future forest's density, species, areas and rotations, and that options A and B are not mixed."""
    config, plantings = project.config, project.config.future.planting
    project.observe(NO_PLANTING, len(plantings) > 0, column="future.planting")
    if area_ha > 0:
        project.observe(CROWDED, sum(planting.trees for planting in plantings) / area_ha, column="future.planting")
    for number, planting in enumerate(plantings, 1):
        key, rotation = f"future.planting.{number}", planting.rotation_years or config.future.rotation_years
        _observe_planted_species(project, f"{key}.species", planting)
        if rotation:
            project.observe(SHORT_ROTATION, rotation, column=f"{key}.rotation_years", given=planting.species)
        if planting.area_ha:
            per_ha = planting.trees / planting.area_ha
            project.observe(CROWDED_ENTRY, per_ha, column=f"{key}.area_ha", given=planting.species)
    felled = ", ".join(planting.species for planting in plantings if felling_age(config, planting))
    kept = ", ".join(planting.species for planting in plantings if not felling_age(config, planting))
    project.observe(MIXED_OPTIONS, not (felled and kept), column="future.planting", kept=kept, felled=felled)
    if area_ha > 0:
        planted = sum(planting.area_ha or 0 for planting in plantings)
        project.observe(OVER_THE_PROJECT, planted - area_ha, column="future.planting", planted=planted, whole=area_ha)
    if felled:
        list_condition(project, "area_by_species", _AREA_BY_SPECIES, all(each.area_ha for each in plantings) or None)


def _observe_planted_species(project: Project[ExAnteConfig], key: str, planting: Planting) -> None:
    given, names = planting.species, factors.absorption_rows()
    row = factors.find_absorption(given)
    if planting.tco2_per_tree is None:
        rule = UNKNOWN_SPECIES
    else:
        rule = MISSPELT_SPECIES if factors.is_a_slip(given, names) else OWN_SPECIES
    project.observe(rule, row is not None, column=key, given=given, hint=lambda _: did_you_mean(given, names))
    if row and row["species"].endswith(factors.ELSEWHERE) and planting.tco2_per_tree is None:
        taken, bare = row["species"], row["species"].removesuffix(factors.ELSEWHERE)
        others = "; ".join(name for name in names if name.startswith(bare) and name not in (bare, taken))
        project.observe(
            PROVENANCE_ASSUMED, plain(given) == plain(taken), column=key, given=given, taken=taken, others=others
        )


def observe_felling(project: Project[ExAnteConfig]) -> None:
    """Check the current forest's species, volumes and harvest method."""
    current = project.config.current
    standing, long_lived = current.standing_m3_ha, current.long_lived_m3_ha or 0
    project.observe(STANDING_NOT_WEIGHED, bool(current.species or long_lived or not standing), column="current.species")
    if current.species or long_lived:
        given = current.species or ""
        hint = did_you_mean(given, {**factors.absorption_rows(), **factors.wood_groups()})
        found = factors.find_wood_group(given) is not None
        project.observe(UNKNOWN_GROUP, found, column="current.species", given=given, hint=hint)
    within = standing is None or long_lived <= standing
    project.observe(
        MORE_THAN_STANDS, within, column="current.long_lived_m3_ha", long_lived=long_lived, standing=standing
    )
    if long_lived or not current.burnt:
        project.observe(NO_STANDING, standing is not None, column="current.standing_m3_ha")
        rule = NO_METHOD if long_lived else NO_SOIL_LOSS
        project.observe(rule, current.harvest_method is not None, column="current.harvest_method")


def observe_farmland(project: Project[ExAnteConfig]) -> None:
    """Warn of a value of annex XIII that is set to earn more: lower for the current use, or higher for the future."""
    config, guide = project.config, dict(ExAnteParameters())
    current, future = (eq.FARMLAND[use.land_use].variables for use in (config.current, config.future))
    for key in sorted(config.parameters.model_fields_set):
        name = key.removeprefix("moist_").removeprefix("dry_")
        if (name in current) != (name in future):
            usual = Between(low=guide[key]) if name in current else Between(high=guide[key])
            observe_usual(project, f"parameters.{key}", getattr(config.parameters, key), usual)


def farmland_tc_ha(config: ExAnteConfig, climate: str) -> tuple[Working, Working]:
    """Work out the vegetation's carbon at the start and at the end, where neither use is forest (annex XIII)."""
    current_age = Working.given("current_age_years", config.current.age_years)
    # A perennial crop that stays would have grown anyway.
    stays = config.current.land_use == config.future.land_use
    future_age = current_age if stays else Working.given("permanence_years", config.permanence_years)
    values, grassland = dict(config.parameters), f"{climate.removeprefix('warm_temperate_')}_grassland_t_ha"
    values["grassland_t_ha"] = Working.given(grassland, values[grassland])
    return (
        eq.FARMLAND[config.current.land_use].worked(age=current_age, **values),
        eq.FARMLAND[config.future.land_use].worked(age=future_age, **values),
    )


def tco2_per_tree(project: Project[ExAnteConfig], number: int, planting: Planting) -> Working:
    """Give the tCO2 in one tree of planting `number`: the project's own value, or else that of MITECO's table."""
    row, own = factors.find_absorption(planting.species), planting.tco2_per_tree
    tabled = _tabled_tco2_per_tree(project, number, planting, row) if row else None
    if own is None:
        assert tabled  # a species with neither was refused
        return tabled
    key = f"future.planting.{number}.tco2_per_tree"
    if tabled:
        within = own <= tabled.value + _TABLE_PRECISION_TCO2
        project.observe(OVER_THE_TABLE, within, column=key, own=own, tabled=tabled.value, given=planting.species)
    return Working.parameter(key, own)


def _tabled_tco2_per_tree(project: Project[ExAnteConfig], number: int, planting: Planting, row: factors.Row) -> Working:
    """Read a tree's tCO2 off its row's curve: at the end of the permanence, or as the mean up to its felling."""
    config, key, source = project.config, f"future.planting.{number}", SOURCES["miteco_tree_absorption"]
    record(project, Used(f"tree_{number}.table_row", row["species"], "", source))
    at = {
        f"at{age}": used_factor(project, f"tree_{number}.at_{age}", row[f"tco2_at_{age}"], "tCO2", source)
        for age in eq.TABLE_AGES
    }
    if rotation := felling_age(config, planting):
        years = Working.parameter(f"{key if planting.rotation_years else 'future'}.rotation_years", rotation)
        return eq.FELLED_TREE.worked(age=eq.FELLING_AGE.worked(rotation_years=years), **at)
    return eq.KEPT_TREE.worked(permanence_years=config.permanence_years, **at)


def felled_tc_per_m3(project: Project[ExAnteConfig]) -> Working | None:
    """Work out the t C above ground for each m3 of stem (eq. 7). None unless the land is forest of a named species."""
    current, source = project.config.current, SOURCES["basque_species_groups"]
    group = factors.find_wood_group(current.species) if current.land_use == "forest" and current.species else None
    if group is None:
        return None
    record(project, Used("current.species_group", group["group"], "", source))
    return eq.FELLED_PER_M3.worked(
        wood_density=used_factor(project, "current.wood_density", group["wood_density_t_m3"], "t/m3", source),
        bef=used_factor(project, "current.bef", group["bef"], "", source),
        carbon_fraction=project.config.parameters.carbon_fraction,
    )
