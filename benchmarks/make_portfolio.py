"""Writes a made-up FONAFIFO portfolio of a given size: make_portfolio.py DIR PROJECTS TREES."""

import sys
from pathlib import Path

import duckdb

TREES_PER_PLOT, PLOTS_PER_CONTRACT = 50, 10
STRATA = [("Tectona grandis", 2020), ("Tectona grandis", 2022), ("Gmelina arborea", 2020), ("Gmelina arborea", 2022)]
CONFIG = """id: {name}
methodology: fonafifo-ucc
start_date: 2020-01-01
species:
  Gmelina arborea: {{wood_density: 0.38, bef: 1.3}}
"""


def write_project(folder: Path, trees: int, seed: int) -> None:
    folder.mkdir(parents=True)
    (folder / "project.yaml").write_text(CONFIG.format(name=folder.name))
    (folder / "fuel.csv").write_text("date,fuel,litres\n2025-05-02,diesel,180\n2028-06-11,gasoline,95\n")
    contracts = max(4, trees // (2 * TREES_PER_PLOT * PLOTS_PER_CONTRACT))
    species, years = (list(column) for column in zip(*STRATA, strict=True))
    duckdb.connect().execute(f"""
        create macro noise(key) as (hash(key, {seed}) % 10000) / 10000;
        create table contracts as
          select 'C{seed}-' || i as contract_id, {species}[i % 4 + 1] as species, {years}[i % 4 + 1] as planting_year,
                 round(10 + 30 * noise(i), 1) as area_ha
          from range({contracts}) t(i);
        create table plots as
          select campaign, contract_id, plot_id, make_date(campaign, 11, 20) as date, 500 as plot_area_m2
          from (values (2025), (2028)) c(campaign), contracts, range(1, {PLOTS_PER_CONTRACT + 1}) p(plot_id)
          order by all;
        copy contracts to '{folder}/contracts.csv';
        copy plots to '{folder}/plots.csv';
        copy (
          select campaign, contract_id, plot_id, tree_id, species,
                 round((4 + 2.2 * (campaign - planting_year)) * (0.8 + 0.4 * noise((campaign, contract_id, plot_id)))
                       * (0.7 + 0.6 * noise((campaign, contract_id, plot_id, tree_id))), 1) as dbh_cm,
                 case when tree_id <= 4
                      then round(1.9 * dbh_cm ^ 0.72 * (0.9 + 0.2 * noise((plot_id, tree_id, contract_id))), 1)
                 end as height_m,
                 'alive' as status
          from plots join contracts using (contract_id), range(1, {TREES_PER_PLOT + 1}) t(tree_id) order by 1, 2, 3, 4
        ) to '{folder}/trees.csv';
    """)


if __name__ == "__main__":
    root, projects, trees = Path(sys.argv[1]), int(sys.argv[2]), int(float(sys.argv[3]))
    for index in range(projects):
        write_project(root / f"p{index:04}", trees // projects, index)
