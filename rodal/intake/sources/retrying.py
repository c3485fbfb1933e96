"""Retries a pull after a temporary fault."""

from collections.abc import Callable
from typing import TypeVar

from tenacity import Retrying, retry_if_exception, stop_after_attempt, wait_exponential

from rodal.core.language import Text
from rodal.intake.settings import Source
from rodal.intake.sources.faults import PullError

LONGEST_WAIT_S = 60
T = TypeVar("T")


def with_retries(source: Source, step: Callable[[], T]) -> T:
    """Call `step`, and again up to `source.retries` times after a temporary PullError, doubling the wait."""
    attempts = source.retries + 1
    retrying = Retrying(
        retry=retry_if_exception(lambda error: isinstance(error, PullError) and error.passing),
        stop=stop_after_attempt(attempts),
        wait=wait_exponential(source.retry_wait_s, max=LONGEST_WAIT_S),
        reraise=True,
    )
    try:
        return retrying(step)
    except PullError as error:
        if error.passing and attempts > 1:
            error.problem += Text(f" It was tried {attempts} times.", f" Se intentó {attempts} veces.")
        raise
