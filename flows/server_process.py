"""Prefect's server as a child process: `python -m rodal.flows.server_process embedded|full PORT`.

It prints its port once it answers, and stops when its standard input closes, so it never outlives its parent.
"""

import asyncio
import gc
import logging
import os
import socket
import sys
import threading
from contextlib import suppress

from rodal.flows.server import HOST

_POLL_S = 0.02


def main(embedded: bool, port: int) -> None:
    """Serve Prefect's API on loopback until standard input closes. Port 0 takes any free port."""
    gc.disable()  # what the imports make never dies, and collecting among it is slow
    import uvicorn
    from filelock import FileLock
    from prefect.settings import get_current_settings

    settings = get_current_settings()
    if embedded and settings.api.url:
        return  # a Prefect profile names a server, which the parent could not know when it started this one
    listener = socket.create_server((HOST, port))
    from prefect.server.api.server import create_app

    gc.freeze()
    app = create_app(ephemeral=embedded, final=True)
    server = uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=5))

    def follow_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True

    async def serve() -> None:
        # Two servers that migrate one new database at once break it.
        with FileLock(settings.home / "rodal-start.lock"):
            serving = asyncio.create_task(server.serve([listener]))
            while not (server.started or serving.done()):
                await asyncio.sleep(_POLL_S)
        if server.started:
            gc.freeze()
            gc.enable()
            with suppress(BrokenPipeError):
                print(listener.getsockname()[1], flush=True)
        await serving

    threading.Thread(target=follow_parent, daemon=True).start()
    asyncio.run(serve())
    logging.shutdown()
    os._exit(0)  # the database is closed, and unloading the modules would take a second


if __name__ == "__main__":
    main(sys.argv[1] == "embedded", int(sys.argv[2]))
