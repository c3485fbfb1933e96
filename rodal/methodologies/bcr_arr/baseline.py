"""Each stratum's baseline, as yearly rates by pool. BCR0001, sections 14 and 16.1."""

from rodal.accounting.inventory.land import Land
from rodal.carbon.working import Working
from rodal.methodologies.bcr_arr.config import ArrConfig, rates_by_pool


def baselines_per_ha_yr(config: ArrConfig, land: Land) -> dict[str, dict[str, Working]]:
    """Give each stratum's baseline by pool, in tCO2e/ha/yr (eq. 9): its own, or else the project's."""
    rates = dict.fromkeys(land.strata, config.parameters.baselines_per_ha_yr())
    for typed, entry in config.strata.items():
        if entry.baseline_tco2e_ha_yr is not None and (index := land.find_stratum(typed)) >= 0:
            key = f"strata.{typed}.baseline_tco2e_ha_yr"
            rates[land.strata[index]] = rates_by_pool(key, entry.baseline_tco2e_ha_yr)
    return rates


def total_baselines_tco2e_ha_yr(config: ArrConfig, land: Land) -> dict[str, float]:
    """Add up the pools of each stratum's baseline."""
    by_stratum = baselines_per_ha_yr(config, land)
    return {name: sum(rate.value for rate in rates.values()) for name, rates in by_stratum.items()}
