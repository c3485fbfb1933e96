"""Progress bars, on standard error."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TaskID, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bars

from rodal.core.language import Text
from rodal.core.progress import Progress


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """Yield a `Progress` callback that draws a bar for each stage. Without a terminal, bars print once, at the end."""
    columns = (TextColumn("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    stages: dict[Text, TaskID] = {}
    with Bars(*columns, console=Console(stderr=True), redirect_stdout=False, refresh_per_second=4) as bars:

        def show(stage: Text, done: int, total: int) -> None:
            if stage not in stages and total:
                stages[stage] = bars.add_task(str(stage), total=total)
            if total:
                bars.update(stages[stage], completed=done)

        yield show
