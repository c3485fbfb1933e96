"""From the registry and the field files to each stratum's stock: land, plots, stems, heights and strata."""
