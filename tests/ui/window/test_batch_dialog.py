"""Many stores, from the command and from the dialog, down to real PDFs."""

import json

import pypdfium2
import pytest

from shelfplanner.files.project_file import open_project
from tests.helpers.batch_jobs import write_chain, write_store
from tests.helpers.driving import settle
from ui.cli import main
from ui.pages.importing.wizard import ImportWizard
from ui.widgets import messages
from ui.window.batch_dialog import BatchDialog

# A worker may have to compile the kernels.
PATIENCE_MS = 600_000


@pytest.fixture
def folder(tmp_path):
    write_store(tmp_path / "stores" / "North.xlsx", name="<b>North</b>")
    (tmp_path / "stores" / "South.xlsx").write_bytes(b"PK\x03\x04 cut short")
    return tmp_path / "stores"


@pytest.fixture
def dialog(qtbot, workspace, folder):
    dialog = BatchDialog(workspace)
    qtbot.addWidget(dialog)
    dialog.show()
    assert not dialog.start_button.isEnabled()
    dialog.folder.setText(f'"{folder}"')
    qtbot.waitUntil(lambda: dialog.stores.topLevelItemCount() == 2, timeout=PATIENCE_MS)
    return dialog


def results(dialog):
    return [dialog.stores.topLevelItem(row).text(1) for row in range(dialog.stores.topLevelItemCount())]


def test_the_command_reports_a_broken_store_with_status_2_and_then_resumes(folder, tmp_path, capsys):
    command = ["batch", str(folder), "--out", str(tmp_path / "plans"), "--paper", "letter"]
    assert main([*command, "--json"]) == 2
    printed = capsys.readouterr()
    north, south = json.loads(printed.out)["stores"]
    assert north["profit"] == pytest.approx(97.965017) and south["status"] == "failed"
    assert "Error: South.xlsx" in printed.err
    assert all((tmp_path / "plans" / name).is_file() for name in north["outputs"])
    page = pypdfium2.PdfDocument((tmp_path / "plans" / "North.pdf").read_bytes())[0]
    assert "<b>North</b>" in page.get_textpage().get_text_range()
    assert page.get_size() == pytest.approx((612, 792), abs=1)

    (folder / "South.xlsx").unlink()
    assert main(command) == 0
    assert "North.xlsx: profit 97.97 a week, +47.5% against today (planned earlier)" in capsys.readouterr().out


def test_the_dialog_stops_goes_on_and_shows_why_a_store_failed(qtbot, workspace, dialog, folder):
    dialog.start_button.click()
    assert not dialog.folder.isEnabled()
    dialog.start_button.click()
    qtbot.waitUntil(dialog.note.isVisible, timeout=PATIENCE_MS)
    assert results(dialog) == ["Waiting", "Waiting"]

    dialog.start_button.click()
    qtbot.waitUntil(dialog.note.isVisible, timeout=PATIENCE_MS)
    assert results(dialog) == ["Planned, with warnings", "Failed"]
    assert "1 of 2" in dialog.note.label.text() and "South.xlsx" in dialog.details.label.text()
    assert (folder / "Plans" / "North.pdf").read_bytes().startswith(b"%PDF")
    again = BatchDialog(workspace)
    qtbot.addWidget(again)
    assert again.folder.text() == dialog.folder.text()


def test_closing_mid_run_asks_first(qtbot, workspace, dialog, monkeypatch):
    dialog.start_button.click()
    for answer in (False, True):
        monkeypatch.setattr(messages, "confirm", lambda *_, answer=answer: answer)
        dialog.close()
        assert dialog.isVisible() != answer
    qtbot.waitUntil(lambda: not workspace.tasks.running, timeout=PATIENCE_MS)


def test_the_dialog_explains_a_folder_that_cannot_be_used(qtbot, dialog, folder):
    dialog.out.setText(str(folder))
    dialog.start_button.click()
    qtbot.waitUntil(lambda: "taken for stores" in dialog.note.label.text(), timeout=PATIENCE_MS)
    assert dialog.folder.isEnabled()
    dialog.folder.setText(str(folder / "absent"))
    qtbot.waitUntil(lambda: "cannot be read" in dialog.note.label.text(), timeout=PATIENCE_MS)
    assert results(dialog) == []


def test_the_command_plans_each_shop_of_a_chain_under_its_own_name(tmp_path, capsys):
    command = ["batch", str(write_chain(tmp_path / "chain")), "--out", str(tmp_path / "plans"), "--shelf-length", "60"]
    assert main([*command, "--by-store", "--planning", "careful", "--json"]) == 0
    assert [store["shop"] for store in json.loads(capsys.readouterr().out)["stores"]] == ["North", "South/2"]
    page = pypdfium2.PdfDocument((tmp_path / "plans" / "South_2.pdf").read_bytes())[0]
    assert "South/2" in page.get_textpage().get_text_range()
    assert open_project(tmp_path / "plans" / "North.shelfplan").plan.store.is_careful


def test_a_chains_folder_is_listed_by_shop(qtbot, dialog, tmp_path):
    dialog.folder.setText(str(write_chain(tmp_path / "chain")))
    dialog.by_store.click()
    qtbot.waitUntil(dialog.length.isVisible, timeout=PATIENCE_MS)
    assert [dialog.stores.topLevelItem(row).text(0) for row in range(2)] == ["North", "South/2"]


def test_a_dropped_chain_goes_from_the_wizard_to_a_plan_for_each_shop(qtbot, window, tmp_path):
    window.file_actions.open_paths(sorted(write_chain(tmp_path / "chain").iterdir()))
    qtbot.waitUntil(lambda: window.findChild(ImportWizard) is not None, timeout=PATIENCE_MS)
    wizard = window.findChild(ImportWizard)
    while wizard.step is wizard.roles:
        wizard.next.click()
        settle(qtbot, window)
    wizard.check.chain.button.click()
    dialog = window.findChild(BatchDialog)
    qtbot.waitUntil(dialog.length.isVisible, timeout=PATIENCE_MS)
    assert not dialog.start_button.isEnabled() and not window.document.is_open
    dialog.length.setValue(0.6)
    dialog.start_button.click()
    qtbot.waitUntil(dialog.note.isVisible, timeout=PATIENCE_MS)
    assert "2 of 2" in dialog.note.label.text()
    store = open_project(tmp_path / "chain" / "Plans" / "South_2.shelfplan").plan.store
    assert (store.name, store.shelf_length_mm, store.is_careful) == ("South/2", 600, True)
