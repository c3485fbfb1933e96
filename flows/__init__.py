"""Prefect flows: the crediting cycle, the recalculation and the intake check."""
