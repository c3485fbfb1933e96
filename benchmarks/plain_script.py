"""What a data team would write instead: pandas and a stock Great Expectations suite, project by project.

It validates trees, fills heights and estimates stratum stocks, and stops there. plain_script.py DIR OUT
"""

import sys
from pathlib import Path

import great_expectations as gx
import great_expectations.expectations as gxe
import numpy as np
import pandas as pd

PLOT = ["campaign", "contract_id", "plot_id"]

context = gx.get_context(mode="ephemeral")
context.variables.progress_bars = {"globally": False}
batches = (
    context.data_sources.add_pandas("files").add_dataframe_asset("trees").add_batch_definition_whole_dataframe("all")
)
out = Path(sys.argv[2])
out.mkdir(parents=True, exist_ok=True)

for folder in sorted(Path(sys.argv[1]).iterdir()):
    trees, plots, contracts = (pd.read_csv(folder / f"{name}.csv") for name in ("trees", "plots", "contracts"))
    suite = gx.ExpectationSuite(
        "trees",
        expectations=[
            *(gxe.ExpectColumnValuesToNotBeNull(column=c) for c in [*PLOT, "tree_id", "species", "dbh_cm"]),
            gxe.ExpectColumnValuesToBeBetween(column="dbh_cm", min_value=1, max_value=400),
            gxe.ExpectColumnValuesToBeBetween(column="height_m", min_value=1.3, max_value=120),
            gxe.ExpectColumnValuesToBeInSet(column="status", value_set=["alive", "dead", "missing"]),
            gxe.ExpectColumnValuesToBeInSet(column="species", value_set=["Tectona grandis", "Gmelina arborea"]),
            gxe.ExpectColumnValuesToBeInSet(column="contract_id", value_set=list(contracts.contract_id)),
            gxe.ExpectCompoundColumnsToBeUnique(column_list=[*PLOT, "tree_id"]),
        ],
    )
    if not batches.get_batch({"dataframe": trees}).validate(suite, result_format="COMPLETE").success:
        sys.exit(f"{folder.name} failed validation")

    trees = trees[trees.status == "alive"].merge(contracts[["contract_id", "planting_year"]])
    for _, group in trees.groupby(["campaign", "species", "planting_year"]):
        known = group.dropna(subset="height_m")
        line = np.polyfit(np.log(known.dbh_cm), np.log(known.height_m), 1)
        trees.loc[group.index, "height_m"] = group.height_m.fillna(np.exp(np.log(group.dbh_cm) * line[0] + line[1]))
    d, h = trees.dbh_cm, trees.height_m
    teak = 0.0673 * (0.5 * d**2 * h) ** 0.976 * 1.16 / 1000
    melina = np.exp(-11.64243 + 2.2441 * np.log(d) + 1.12492 * np.log(h)) * 0.38 * 1.3 * 1.24
    trees["tco2e"] = teak.where(trees.species == "Tectona grandis", melina) * 0.5 * 44 / 12
    plots = plots.merge(trees.groupby(PLOT, as_index=False).tco2e.sum()).merge(contracts)
    plots["tco2e_ha"] = plots.tco2e * 1e4 / plots.plot_area_m2
    trees.to_parquet(out / f"{folder.name}-trees.parquet")
    plots.groupby(["campaign", "species", "planting_year"]).tco2e_ha.agg(["mean", "sem"]).to_parquet(
        out / f"{folder.name}-strata.parquet"
    )
