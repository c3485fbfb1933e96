"""Rodal turns forest inventories into carbon credits."""
