"""Rodal turns forest inventories into carbon credits."""

__version__ = "0.1.0"
