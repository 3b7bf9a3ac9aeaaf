"""The manager's answers about a till's files, remembered for each layout of headers."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from shelfplanner.importing.assembling import Imported
from shelfplanner.importing.fields import CM_PER_UNIT
from shelfplanner.importing.options import Answer, ImportOptions
from ui.system import preferences

_ANSWERS = "import_answers"
_CHOICES = "import_choices"
_MOST_KEPT = 500


def remembered_options() -> ImportOptions:
    """The answers given before. What is damaged is passed over, and so asked again."""
    answers = {layout: answer for layout, stored in _load(_ANSWERS).items() if (answer := _answer(stored))}
    return ImportOptions(answers=answers, choices={key: str(value) for key, value in _load(_CHOICES).items()})


def remember(options: ImportOptions, imported: Imported) -> None:
    """Keep the answers about these files' layouts, in place of the earlier ones. Those about one file are dropped."""
    layouts = {reading.layout for reading in imported.readings}
    passing = {doubt.key for doubt in imported.doubts if not doubt.lasting}
    choices = {key: value for key, value in options.choices.items() if key not in passing}
    # What the manager saw and let pass is an answer too.
    choices |= {doubt.key: doubt.chosen for doubt in imported.doubts if doubt.choices and doubt.lasting}
    _save(_ANSWERS, {layout: asdict(answer) for layout, answer in options.answers.items()}, layouts)
    _save(_CHOICES, choices, layouts)


def _save(setting: str, given: Mapping[str, object], layouts: set[str]) -> None:
    """Replace what a setting holds for these layouts. Each key starts with its layout; the oldest make way."""
    others = [(key, value) for key, value in _load(setting).items() if key.partition(":")[0] not in layouts]
    own = [(key, value) for key, value in given.items() if key.partition(":")[0] in layouts]
    preferences.settings().setValue(setting, json.dumps(dict([*others, *own][-_MOST_KEPT:])))


def _load(key: str) -> dict[str, Any]:
    try:
        return dict(json.loads(str(preferences.settings().value(key) or "{}")))
    except (ValueError, TypeError):
        return {}


def _answer(stored: Any) -> Answer | None:
    try:
        answer = Answer(tuple(map(str, stored["fields"])), stored["unit"], stored["decimal_mark"])
    except (TypeError, KeyError):
        return None
    return answer if answer.unit in (None, *CM_PER_UNIT) and answer.decimal_mark in (None, ".", ",") else None
