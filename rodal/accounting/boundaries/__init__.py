"""Contracts' polygons: reading a map, and checking it against the registry and the plots."""
