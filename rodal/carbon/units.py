"""Conversions between units."""

CO2_PER_C = 44 / 12
KG_PER_T = 1_000
G_PER_T = 1_000_000
M2_PER_HA = 10_000
DAYS_PER_YEAR = 365.25
ORGANIC_MATTER_PER_C = 1.724
"""Van Bemmelen's factor."""
