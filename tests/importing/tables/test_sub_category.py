"""Sub-category and Supplier, as tills head them."""

import pytest

from shelfplanner.importing.loading import read_files


def first_item(tmp_path, text):
    (tmp_path / "items.csv").write_text(text, encoding="utf-8")
    row = read_files([tmp_path / "items.csv"]).draft.items[0]
    return tuple(map(row.text, ("category", "sub_category", "supplier")))


@pytest.mark.parametrize(
    "headers",
    [
        "Department,Sub Dept,Supplier",
        "Category,Sub-category,Supplier name",
        "Level 1,Level 2,Default vendor name",
        "Famille,Sous-famille,Fournisseur",
        "Warengruppe,Unterwarengruppe,Lieferant",
        "Reparto,Sottocategoria,Fornitore",
        "Departamento,Subcategoría,Proveedor",
        "Seção,Subgrupo,Fornecedor",
        "Dział,Podgrupa,Dostawca",
        "Группа,Подгруппа,Поставщик",
        "گروه اصلی,زیرگروه,تامین کننده",
        "Productgroep,Subgroep,Leverancier",
    ],
)
def test_both_are_read_in_every_language(tmp_path, headers):
    text = f"SKU,Name,{headers},Price\nA1,Oats,Cereals,Porridge,Mill,2\nB1,Soda,Drinks,Cans,Spring,1\n"
    assert first_item(tmp_path, text) == ("Cereals", "Porridge", "Mill")


def test_a_catalogue_with_only_sub_categories_is_planned_by_them(tmp_path):
    assert first_item(tmp_path, "SKU,Subcategory,Price\nA1,Porridge,2\nB1,Cans,1\n") == ("Porridge", "", "")


def test_a_list_of_sub_categories_alone_names_no_category(tmp_path):
    assert first_item(tmp_path, "SKU,Name,Sub Dept\nA1,Oats,Porridge\nB1,Soda,Cans\n") == ("", "Porridge", "")


@pytest.mark.parametrize(("other", "supplier"), [("Brand", "Mill"), ("Manufacturer", "Mill"), ("Remarks", "")])
def test_a_vendor_is_the_supplier_where_another_column_holds_the_brand(tmp_path, other, supplier):
    text = f"SKU,Name,Category,{other},Vendor,Price\nA1,Oats,Cereals,Dawn,Mill,2\nB1,Soda,Drinks,Fizz,Spring,1\n"
    assert first_item(tmp_path, text) == ("Cereals", "", supplier)
