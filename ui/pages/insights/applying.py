"""Taking advice. Each piece is worked out in the background and lands as one undo step."""

from collections.abc import Callable
from dataclasses import replace

from shelfplanner.advice.write_back import draft_with
from shelfplanner.errors import Cancelled
from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.values import Store
from ui.session.tasks import Task
from ui.session.workspace import Workspace


def change_project(workspace: Workspace, verb: str, work: Callable[[Project, Task], Project], done: str = "") -> None:
    """Change the project without planning. Nothing lands if the manager edited it meanwhile: that would be lost."""
    document = workspace.document
    before = document.project

    def run(task: Task) -> Project:
        after = work(before, task)
        if task.should_stop():
            raise Cancelled
        return after

    def land(after: Project) -> None:
        if document.project is not before:
            workspace.say_overtaken(verb)
            return
        document.change(verb, after)
        if done:
            workspace.said.emit(done)
        else:
            workspace.say_outcome(before.plan)

    if not any(task.title == verb and not task.should_stop() for task in workspace.tasks.running):
        workspace.tasks.start(verb, run, land)


def store_edit(edit: Callable[[Store], Store]) -> Callable[[Project], Project]:
    """An edit of the store as an edit of the project's tables, for `Optimiser.replan`."""
    return lambda project: replace(project, draft=draft_with(project.draft, edit(build_store(project.draft))))
