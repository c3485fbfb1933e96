"""What a methodology declares, and the two steps that it takes."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

from rodal.accounting.inventory.sampling_plan import SamplingProtocol
from rodal.accounting.project import Config, Project
from rodal.carbon.equation import Equation
from rodal.core.columns import ResultSpec, TableSpec
from rodal.core.language import Language, Text

Examined = TypeVar("Examined")


@dataclass(frozen=True, slots=True)
class Decision:
    """Our reading of a place where the published document is unclear."""

    document_says: Text
    we_do: Text


class Methodology(ABC, Generic[Config, Examined]):
    """The base of a methodology: declare its keys, tables and equations, and write `examine` and `compute`."""

    name: str
    title: Text
    citation: str
    """The published title: the source of every default that names no other."""
    config_model: type[Config]
    tables: tuple[TableSpec, ...]
    results: tuple[ResultSpec, ...] = ()
    """Its own warehouse tables, beside the shared ones."""
    equations: tuple[Equation, ...] = ()
    """In its document's order, for the report: `stated_in` lists those of an `equations.py`."""
    decisions: tuple[Decision, ...] = ()
    notices: tuple[Text, ...] = ()
    """What every report must say."""
    protocol: SamplingProtocol | None = None
    """How it sizes a field campaign, if it has any."""

    @abstractmethod
    def examine(self, project: Project[Config]) -> Examined:
        """Observe every measure that an error rule judges, and return whatever `compute` needs.

        The input is not yet judged: any cell may be blank or out of range. Go as far as it allows, so that the user
        hears of every problem at once.
        """

    @abstractmethod
    def compute(self, project: Project[Config], examined: Examined) -> None:
        """Store the results. It is called only when no rule gave an error, and may observe further rules."""

    def skeleton(self, language: Language) -> str:
        """Give the lines of a new project.yaml that follow `id`, `methodology` and `start_date`."""
        return ""

    def write_example(self, portfolio: Path) -> None:
        """Add a made-up project's folder to the example portfolio, if the methodology has one."""
