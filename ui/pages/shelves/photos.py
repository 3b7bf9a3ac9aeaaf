"""Add pack photos to the project from files or folders."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from shelfplanner.store.draft import Draft
from shelfplanner.store.photos import match_photos, other_files, photo_files
from ui.planogram.photos import small_photo
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets.messages import inform, tr, warn


@dataclass(frozen=True)
class _Found:
    photos: dict[str, bytes]
    unmatched: list[Path]
    unreadable: list[Path]
    not_pictures: list[Path]


def add_photos(workspace: Workspace, paths: list[Path], parent: QWidget) -> None:
    """Read the photos in a worker, and keep small copies in the project as one undo step."""
    document, draft = workspace.document, workspace.document.draft
    if not draft.items:
        inform(
            parent, tr("Photos are matched to items by SKU or barcode. Open your items first, then drop the photos.")
        )
        return

    def keep(found: _Found) -> None:
        if found.photos:
            project = document.project
            document.change(tr("add pack photos"), replace(project, photos={**project.photos, **found.photos}))
        lines = [tr("Photos added: {count}.").format(count=workspace.formats.number(len(found.photos)))]
        for files, text in (
            (found.unmatched, tr("Not named by any item's SKU or barcode: {count}, such as “{name}”. Rename them.")),
            (found.unreadable, tr("Not readable: {count}, such as “{name}”. Save them as JPEG or PNG.")),
            (found.not_pictures, tr("Not pictures: {count}, such as “{name}”. Open spreadsheets by themselves.")),
        ):
            if files:
                lines.append(text.format(count=workspace.formats.number(len(files)), name=files[0].name))
        if len(lines) > 1 or not found.photos:
            warn(parent, "\n".join(lines))
        else:
            workspace.said.emit(lines[0])

    workspace.tasks.start(tr("Reading photos"), lambda task: _read(draft, paths, task), keep)


def _read(draft: Draft, paths: list[Path], task: Task) -> _Found:
    files, unmatched = match_photos(draft, photo_files(paths))
    found = _Found({}, unmatched, [], other_files(filter(Path.is_file, paths)))
    for sku, file in files.items():
        if task.should_stop():
            break
        if photo := small_photo(file):
            found.photos[sku] = photo
        else:
            found.unreadable.append(file)
    return found
