import re
from pathlib import Path

import pytest
from PySide6.QtCore import QLocale, Qt

import ui
from ui.widgets.number_box import NumberBox


@pytest.mark.parametrize("locale", ["de_DE", "en_GB", "fr_FR"])
@pytest.mark.parametrize(("typed", "value"), [("9000.5", 9000.5), ("9000,5", 9000.5), ("1.2.3x", 7), ("-1", 7)])
def test_either_decimal_mark_is_read_in_any_locale_and_nonsense_changes_nothing(qtbot, locale, typed, value):
    box = NumberBox(decimals=1, maximum=1e6, suffix=" cm", keyboardTracking=False)
    qtbot.addWidget(box)
    box.setLocale(QLocale(locale))
    box.setValue(7)
    box.selectAll()
    qtbot.keyClicks(box, typed)
    qtbot.keyClick(box, Qt.Key.Key_Return)
    assert box.value() == value


@pytest.mark.parametrize(
    ("stock", "home"), [("QDoubleSpinBox|QDoubleValidator|getDouble", "number_box.py"), ("QDateEdit", "day_edit.py")]
)
def test_no_page_uses_qts_own_fields_which_misread_decimals_and_dates(stock, home):
    sources = Path(ui.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(stock, path.read_text(encoding="utf-8"))] == [home]
