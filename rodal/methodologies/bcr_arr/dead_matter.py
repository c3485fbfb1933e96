"""Dead wood and litter, as shares of the trees. BCR0001, section 16.2.2."""

from pathlib import Path

from rodal.accounting.factor_tables import factor_table
from rodal.accounting.parameters import Used, observe_usual, record
from rodal.accounting.project import Project
from rodal.carbon.working import Working
from rodal.core.columns import Between
from rodal.core.rules import Holds, error
from rodal.methodologies.bcr_arr import equations as eq
from rodal.methodologies.bcr_arr.config import ArrConfig
from rodal.methodologies.biocarbon import Site

HIGHLAND_M = 2000
MOIST_MM = (1000, 1600)

SITE_NEEDED = error(
    "site_needed",
    Holds(),
    "The pool {pool} depends on the site. Set site.biome and, in the tropics, site.elevation_m and "
    "site.precipitation_mm; or set parameters.{pool}_pct.",
    "El depósito {pool} depende del sitio. Indique site.biome y, en el trópico, site.elevation_m y "
    "site.precipitation_mm; o bien parameters.{pool}_pct.",
)


def dead_matter_shares(project: Project[ArrConfig]) -> dict[str, Working]:
    """Give dead wood and litter, where the project counts them, as fractions of the trees (eq. 14 and 15)."""
    config = project.config
    shares: dict[str, Working] = {}
    rows = factor_table(Path(__file__).with_name("dead_matter.csv"))
    row = next((row for row in rows if row["site"] == _kind_of(config.site)), None)
    for pool in (pool for pool in eq.DEAD_MATTER_SHARES if pool in config.pools and pool not in config.sampled_pools):
        name = f"{pool}_pct"
        share_pct = getattr(config.parameters, name)
        if share_pct is not None:
            most_pct = max(float(each[name]) for each in ([row] if row else rows))
            observe_usual(project, f"parameters.{name}", share_pct, Between(high=most_pct))
        elif row:
            share_pct = float(row[name])
            record(project, Used(name, share_pct, "%", row["source"]))
        project.observe(SITE_NEEDED, share_pct is not None, column="site", pool=pool)
        shares[pool] = eq.DEAD_MATTER_SHARES[pool].worked(**{name: share_pct or 0})
    return shares


def _kind_of(site: Site) -> str | None:
    """Name the site's row of table 6; None where the site is not described well enough."""
    if site.biome != "tropical":
        return site.biome and "temperate_or_boreal"
    if site.elevation_m is not None and site.elevation_m > HIGHLAND_M:
        return "tropical_high"
    if site.elevation_m is None or site.precipitation_mm is None:
        return None
    if site.precipitation_mm < MOIST_MM[0]:
        return "tropical_dry"
    return "tropical_moist" if site.precipitation_mm <= MOIST_MM[1] else "tropical_wet"
