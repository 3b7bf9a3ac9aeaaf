"""Writes the pack of one store of a batch, in a worker process."""

from dataclasses import dataclass
from pathlib import Path

from shelfplanner.project import Project
from shelfplanner.search.settings import ShouldStop
from ui.commands.outputs import start_offscreen_qt


@dataclass(frozen=True)
class PackWriter:
    # A key of `PAPERS`; None is the country's usual paper.
    paper: str | None = None
    inches: bool = False

    def __call__(self, project: Project, path: Path, should_stop: ShouldStop) -> None:
        from ui.formats import Formats
        from ui.printing.pack import PackOptions, write_pdf
        from ui.printing.paper import PAPERS

        assert project.plan is not None
        start_offscreen_qt()
        options = PackOptions(
            paper=PAPERS.get(self.paper or ""), formats=Formats(inches=self.inches), shelved=project.shelved
        )
        write_pdf(project.plan, path, options, should_stop=should_stop)
