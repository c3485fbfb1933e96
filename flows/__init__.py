"""Prefect flows: the crediting cycle, the recalculation and the intake check."""

from rodal.core.host import turn_analytics_off

turn_analytics_off()
