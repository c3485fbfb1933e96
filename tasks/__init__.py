"""The steps of the flows: pull, validate, compute, publish and report."""
