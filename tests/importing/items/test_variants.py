"""Products that are sold as variants."""

import pytest

from tests.helpers.shop_files import Read, text_file


@pytest.mark.parametrize("parent", ["W2", "id:2"])
def test_variants_take_after_their_parent(tmp_path, parent):
    text = f"""ID,Type,SKU,Name,Width (cm),Regular price,Categories,Parent
        1,simple,W1,Mug,8,12,Mugs,
        2,variable,W2,Cup,7,,Cups,
        3,variation,W2-R,Cup - Red,,10,,{parent}
        4,variation,W2-L,Cup - Large,9,11,,{parent}"""
    read = Read(text_file(tmp_path, text))
    assert read.column("sku") == ["W1", "W2-R", "W2-L"]
    assert (read.column("category"), read.column("width_cm")) == (["Mugs", "Cups", "Cups"], [8, 7, 9])
    assert read.said("sold as variants").cell == "C3"
