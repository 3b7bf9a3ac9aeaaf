"""What a header says, in every language of the dictionary."""

import pytest

from shelfplanner.importing.headers.meaning import meaning
from tests.helpers.shop_files import CELLS, ROWS, Read, read_texts, text_file

SPELLINGS = {
    "sku": "Variant SKU|Custom SKU|System ID|Product Code|product_id|id|REF|Referencia interna|Artikelnummer|Артикул"
    "|كد كالا|ITEM NO.|Art.-Nr.|Réf. article|Kod towaru|Codice articolo|Código do produto|ProductID",
    "barcode": "Variant Barcode|GTIN|UPC|EAN|Codigo de barras|Штрих-код|EAN-13|Code-barres|Kod kreskowy",
    "name": "Item|Item Name|Title|Nombre|Descripción|Artikeltext1|Номенклатура|Товар|نام کالا|Désignation|Nazwa",
    "category": "Categories|Reporting Category|Type|Department|product_category|category_id|Categoria|Artikelgruppe"
    "|Gruppe|دسته بندی|Famille|Reparto|Grupa towarowa|Группа товаров",
    "brand": "brand_name|brand_id|Vendor|برند|Marque|Marke",
    "price": "Price [Old Town]|Variant Price|Regular price|retail_price|Sales Price|Precio de venta|VKPreis|قیمت (ریال)"
    "|Price (incl. VAT)|Prix de vente TTC (€)|VK brutto|Цена, руб.|Preço de venda (R$)|Cena sprzedaży brutto",
    "net_price": "Price ex VAT|VK netto|Prix de vente HT|Precio sin IVA",
    "cost": "Cost per item|Default Cost|supply_price|standard_price|Coste|EKPreis|Cost (ex VAT)|Prix d’achat HT"
    "|Цена закупочная|Cena zakupu netto|Prezzo d'acquisto",
    "margin_percent": "Margin (%)|GP %|% Margen|Marge in %|درصد سود|margin_pct|Marża %",
    "unit_profit": "unit_margin",
    "units_sold": "Items Sold|Itens vendidos|monthly_demand|Qty sold (30 days)|Absatz (Stück)|Продано, шт.|Qté vendue",
    "base_demand": "Demand share",
    "gross_sales": "Gross Sales|Vendas brutas|Sales (£)|Umsatz brutto",
    "net_sales": "Net Sales|Vendas líquidas|CA HT",
    "cost_total": "Custo das mercadorias|COGS",
    "stock": "In stock [Old Town]|Variant Inventory Qty|Lagerbestand|Existencias|Cantidad real|Остаток, шт",
    "other": "Variant Compare At Price|Sales %|Facings deep|Price per kg",
}


@pytest.mark.parametrize("field", SPELLINGS)
def test_spellings(field):
    spellings = SPELLINGS[field].split("|")
    found = {text: getattr(meaning("items", text), "field", None) for text in spellings}
    assert found == dict.fromkeys(spellings, field)


@pytest.mark.parametrize(
    "header",
    [
        "Artikelnummer;Bezeichnung;Warengruppe;Breite (cm);Verkaufspreis;Marge %;Verkaufte Menge",
        "Code article;Libellé;Rayon;Largeur (cm);Prix de vente;Taux de marque;Quantité vendue",
        "Código;Descripción;Familia;Ancho (cm);PVP;Margen %;Unidades vendidas",
        "Código;Descrição;Categoria;Largura (cm);Preço;Margem %;Quantidade vendida",
        "Codice;Descrizione;Reparto;Larghezza (cm);Prezzo;Margine %;Pezzi venduti",
        "Indeks;Nazwa towaru;Kategoria;Szerokość (cm);Cena sprzedaży;Marża %;Ilość sprzedana",
        "Код;Наименование;Группа;Ширина, см;Цена продажи;Маржа, %;Продано, шт",
        "کد کالا;شرح کالا;گروه کالا;عرض (سانتی متر);قیمت فروش;حاشیه سود (٪);تعداد فروش",
    ],
    ids=["de", "fr", "es", "pt", "it", "pl", "ru", "fa"],
)
def test_languages(tmp_path, header):
    rows = "\n".join(";".join(str(cell).replace(".", ",") for cell in row) for row in ROWS)
    read = Read(text_file(tmp_path, f"{header}\n{rows}"), days=7)
    assert read.cells == CELLS
    assert not read.checked.problems


@pytest.mark.parametrize(("header", "days"), [("Units sold last 4 weeks", 28), ("Qty sold (12 months)", 365)])
def test_weeks_or_months_in_the_header(tmp_path, header, days):
    assert read_texts(tmp_path, f"SKU,{header}\nA,3\nB,4").draft.settings.get("period_days") == days
