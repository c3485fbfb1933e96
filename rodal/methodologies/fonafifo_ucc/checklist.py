"""The conditions of FONAFIFO's document, as the report's checklist. Those of the field protocol are in `rules.py`."""

import numpy as np

from rodal.accounting.credits.monitoring import measured_in_time
from rodal.accounting.eligibility.declarations import list_condition, observe_declarations
from rodal.accounting.inventory.stocks import Inventory
from rodal.accounting.project import Project
from rodal.carbon.groups import combined_key
from rodal.core.language import Text
from rodal.methodologies.fonafifo_ucc.config import CONDITIONS, UccConfig, UccParameters

_CHECKED = {
    "buffer": Text(
        "at least 12.2 % of the credits are held in reserve", "se reserva al menos el 12,2 % de los créditos"
    ),
    "strata_by_year": Text("each stratum has one planting year", "cada estrato tiene un solo año de plantación"),
    "area_by_date": Text(
        "each contract has one area for every day from its first to its last",
        "cada contrato tiene una sola área para cada día, del primero al último",
    ),
    "years_between_campaigns": Text(
        "at most 4 years pass between two measurements of a stratum",
        "pasan como mucho 4 años entre dos mediciones de un estrato",
    ),
    "fuel_log": Text("the fuel of monitoring trips is logged", "se registra el combustible de las giras de monitoreo"),
}


def list_conditions(project: Project[UccConfig], inventory: Inventory) -> None:
    """List what the data show (sections 2, 4, 8 and 11), and the declarations."""
    config, land, fixed = project.config, inventory.land, UccParameters()
    years, contract = land.table.numbers("planting_year"), combined_key(land.stratum.codes, land.contract_id.codes)
    met = {
        "buffer": config.parameters.buffer_pct >= fixed.buffer_pct,
        "strata_by_year": not np.diff(years)[np.diff(land.stratum.codes) == 0].any(),
        "area_by_date": bool((land.starts[1:] == land.ends[:-1] + 1)[np.diff(contract) == 0].all()),
        "years_between_campaigns": measured_in_time(inventory.stocks, fixed.max_years_between_campaigns),
        "fuel_log": True if len(project.tables["fuel"]) else False if inventory.stocks else None,
    }
    for item, condition in _CHECKED.items():
        list_condition(project, item, condition, met[item])
    # The document asks for no declaration, so one that is left out is an open line and no warning.
    observe_declarations(project, config.declarations, CONDITIONS, quiet=CONDITIONS)
