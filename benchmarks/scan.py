"""The floor: read every tree file once and sum one equation by plot, with no check and no output. scan.py DIR"""

import sys

import duckdb

print(
    duckdb.sql(f"""
    select count(*) from (
      select filename, campaign, contract_id, plot_id, fsum(pow(0.5 * dbh_cm * dbh_cm * coalesce(height_m, 15), 0.976))
      from read_csv('{sys.argv[1]}/*/trees.csv', filename = true) group by all)
""").fetchall()[0][0],
    "plots",
)
