"""Where the steps run: in this process, in helper processes, as Prefect tasks or on Dask."""
