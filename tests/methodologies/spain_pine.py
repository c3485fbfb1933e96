"""A small `eco2for-ifm` project of 10 ha of pine, credited from exact remote estimates."""

from tests.methodologies.spain import CO2_PER_C, changed_case

PINE = {"equation": "chave2014", "wood_density": 0.5, "root_ratio": 0.2, "long_lived_pct": 30, "medium_lived_pct": 40}
TREES = 10 * 1.2 * 0.47 * CO2_PER_C
"""From t/ha above ground to tCO2e on the 10 ha."""
PRODUCTS = 0.81 * 0.47 * CO2_PER_C
CONTRACTS = "contract_id,species,planting_year,area_ha,stratum\n"
HARVESTS = "date,stratum,species,volume_m3\n"
SCORES = "campaign,pillar,indicator,score\n"
PROJECT, BASELINE = ((0, 40, ""), (30, 130, "")), ((0, 40, ""), (30, 70, ""))
CUT_BASELINE = ((0, 40, ""), (10, 50, 50), (30, 45, ""))


def growth(project=PROJECT, baseline=BASELINE, column="above_ground_t_ha", more=""):
    rows = [("project", *row) for row in project] + [("baseline", *row) for row in baseline]
    lines = "".join(f"{scenario},s,Pinus sylvestris,{year},{mass},{cut}\n" for scenario, year, mass, cut in rows)
    return f"scenario,stratum,species,year,{column},harvest_pct\n{lines}{more}"


def remote(*rows):
    lines = "".join(f"{campaign},s,{mass},{uncertainty},lidar,{day}\n" for campaign, mass, uncertainty, day in rows)
    return "campaign,stratum,above_ground_t_ha,uncertainty_pct,source,date\n" + lines


FIRST, SECOND = ("2029", 55, 0, "2029-12-31"), ("2034", 70, 0, "2034-12-31")


def small(parent, pine=None, **keys):
    tables = {
        "contracts": CONTRACTS + "A,Pinus sylvestris,2025,10,s\n",
        "growth": growth(),
        "remote_stocks": remote(FIRST),
        **dict.fromkeys(("plots", "trees", "harvests")),
    }
    species = {"Pinus sylvestris": PINE | (pine or {})}
    keys = {"pools": [], "species": species} | keys | {"tables": tables | keys.get("tables", {})}
    return changed_case("ifm-option-b", parent, **keys)


def tables(**given):
    return {"tables": given}


OPTION_A = {"parameters": {"inventory_option": "A"}}
