"""The settings that a command's flags put in place of a store's own."""

from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import CAREFUL_SETTINGS, with_settings


def with_planning(draft: Draft, planning: str | None, layout: str | None) -> Draft:
    """The draft, set to this kind of planning and of layout. None leaves a setting as it is.

    A till's files that are planned carefully get the settings that the window would give them.
    """
    is_bare = not draft.settings.origins and draft.settings.get("planning") is None
    cells = {key: cell for key, cell in (("planning", planning), ("layout", layout)) if cell is not None}
    if not cells:
        return draft
    draft = with_settings(draft, cells)
    if is_bare and planning == "careful":
        draft = with_settings(draft, {**CAREFUL_SETTINGS, **draft.settings.cells})
    return draft
