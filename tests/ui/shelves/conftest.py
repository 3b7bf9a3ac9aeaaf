import pytest

from tests.ui.shelves.hands import Hands
from tests.ui.shelves.shop import shop_plan


@pytest.fixture
def hands(qtbot, workspace):
    """The Shelves page, showing the small shop's plan."""
    hands = Hands(qtbot, workspace)
    hands.open(shop_plan())
    return hands
