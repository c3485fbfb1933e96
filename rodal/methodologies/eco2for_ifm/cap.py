"""The long-term cap (eq. 19), which each stratum has per hectare, so that land which leaves takes its part along."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from rodal.accounting.credits.account import Account
from rodal.accounting.credits.growth import Growth
from rodal.accounting.parameters import Used, record
from rodal.accounting.project import Project
from rodal.accounting.result_tables import FIXED_VALUES
from rodal.core.arrays import Floats
from rodal.core.language import Text
from rodal.core.rules import Holds, warning
from rodal.methodologies.eco2for_ifm import equations as eq
from rodal.methodologies.eco2for_ifm.config import CITATION, IfmConfig
from rodal.methodologies.eco2for_ifm.scenarios import gains_tco2e

CAP = "cap_tco2e"
_PER_HA, _AREA = "cap_tco2e_ha.", "cap_area_ha"

CAP_IS_FIXED = warning(
    "cap_is_fixed",
    Holds(),
    "The first issuance fixed the long-term cap, which is {fixed:.2f} tCO2e on all the land. It stays, though growth "
    "now gives {now}.",
    "La primera emisión fijó el tope a largo plazo, que es de {fixed:.2f} tCO2e en toda la tierra. Se mantiene, aunque "
    "growth da ahora {now}.",
)


def caps_tco2e_ha(project: Project[IfmConfig], growth: Growth) -> Floats | None:
    """Give and store each stratum's cap: the one that an issuance fixed, or else its mean gain. None with no cuts."""
    fixed, names = project.fixed, [f"{_PER_HA}{name}" for name in growth.strata]
    cuts = any(stand.cut_t_ha.any() for stand in growth.stands)
    if not cuts and CAP not in fixed:
        return None
    one_hectare = (replace(growth, area_ha=area_ha, left_ha=0.0) for area_ha in np.eye(len(names)))
    years = len(growth.years)
    modelled = np.array([eq.CAP.number(gain_tco2e=gains_tco2e(project.config, each), n=years) for each in one_hectare])
    caps = _as_fixed(fixed, names, growth.area_ha, modelled) if CAP in fixed else modelled
    whole, now = _whole_tco2e(growth.area_ha, caps), _whole_tco2e(growth.area_ha, modelled)
    same = cuts and abs(now - whole) < 0.005
    project.observe(CAP_IS_FIXED, same, fixed=whole, now=f"{now:.2f}" if cuts else Text("none", "ninguno"))
    project.store(
        FIXED_VALUES,
        name=[CAP, _AREA, *names],
        value=[fixed.get(CAP, whole), fixed.get(_AREA, growth.area_ha.sum()), *caps],
    )
    source = f"{CITATION}, eq. 19; the first issuance fixes it"
    per_ha = (Used(name, cap, "tCO2e/ha", source) for name, cap in zip(names, caps.tolist(), strict=True))
    record(project, Used(CAP, whole, "tCO2e", source), *per_ha)
    return caps


def _as_fixed(fixed: Mapping[str, float], names: Sequence[str], area_ha: Floats, modelled: Floats) -> Floats:
    """Give each stratum its fixed cap per hectare. Those with none share, as their gains do, the rest of the whole.

    They are renamed or added since, or the issuance fixed only the whole. Land that the project has gained brings its
    modelled cap, so new land raises the cap and a new name does not.
    """
    caps, unfixed = np.array([fixed.get(name, 0.0) for name in names]), np.array([name not in fixed for name in names])
    if not unfixed.any():
        return caps
    rest = fixed[CAP] - _whole_tco2e(area_ha, caps)
    if fixed.keys() <= {CAP, _AREA, *names} and not unfixed.all():
        rest = max(rest, 0.0)  # an added stratum does not pay for the land that the others have gained
    shares = unfixed * (modelled if _whole_tco2e(area_ha, unfixed * modelled) > 0 else 1.0)
    gained = np.clip((area_ha.sum() - fixed.get(_AREA, np.inf)) / area_ha[unfixed].sum(), 0, 1)
    return np.asarray(caps + shares * (rest / _whole_tco2e(area_ha, shares)) + unfixed * modelled * gained)


def long_term_cap_tco2e(project: Project[IfmConfig], growth: Growth) -> float | None:
    """Give the cap on all the project's land, in tCO2e; None with no cuts."""
    caps = caps_tco2e_ha(project, growth)
    return None if caps is None else _whole_tco2e(growth.area_ha, caps)


def by_period(account: Account, caps_tco2e_ha: Floats) -> dict[str, float]:
    """Give each period the cap of the land that is in the project at its end."""
    areas_ha = account.land.stratum_areas_ha
    return {period.name: _whole_tco2e(areas_ha(period.through), caps_tco2e_ha) for period in account.in_order()}


def by_year(growth: Growth, caps_tco2e_ha: Floats) -> Floats:
    """Give each year of the projection the cap of the land that has not left."""
    return np.array([_whole_tco2e(area_ha, caps_tco2e_ha) for area_ha in growth.staying_ha[1:]])


def _whole_tco2e(area_ha: Floats, per_ha: Floats) -> float:
    return eq.CAP_OF_LAND.number(area_ha=area_ha, cap_tco2e_ha=per_ha)
