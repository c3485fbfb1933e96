"""Dated events that emit or displace carbon: fires and displaced farming, and their warming potentials."""
