"""Keeping Prefect from reporting on its use."""

import os

_OFF = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}


def turn_analytics_off() -> None:
    """Call it before Prefect is imported. Whoever sets these variables keeps their choice."""
    for name, value in _OFF.items():
        os.environ.setdefault(name, value)
