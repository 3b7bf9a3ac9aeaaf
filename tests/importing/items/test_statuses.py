"""Refunds, cancelled sales and receipts exported twice."""

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import UNITS, table
from tests.helpers.tea_shop import assert_sales_of_the_shop


def test_receipts(tmp_path):
    text = """Date,Receipt number,Receipt type,SKU,Item,Quantity,Price,Status
        03/01/2026 09:10,1,Sale,A,Tea,3,2.00,Closed
        03/02/2026 09:10,2,Sale,A,Tea bags,1,4.00,Closed
        03/02/2026 10:10,3,Refund,A,Tea,1,2.00,Closed
        03/03/2026 10:10,4,Sale,B,Salt,9,1.00,Cancelled
        03/14/2026 10:10,5,Sale,B,Salt,2,1.00,Closed"""
    read = Read(text_file(tmp_path, text))
    assert (read.column("units_sold"), read.column("price")) == ([3, 2], [2.5, 1])
    assert read.draft.settings.get("period_days") == 14


SALES = {
    "refund lines": """Date,Type,SKU,Qty\n2026-03-02,Sale,T1,8\n2026-03-03,Refund,T1,2
        2026-03-03,Sale,T2,3\n2026-03-04,Sale,S1,10""",
    "credit notes": """InvoiceNo,StockCode,Quantity,InvoiceDate\n1,T1,8,3/2/2026 8:26\nC2,T1,-2,3/3/2026 9:41
        3,T2,3,3/14/2026 9:41\n3,S1,10,3/14/2026 9:41""",
    "void flag": """Ticket,SKU,Qty,Is_Void\n1,T1,6,N\n2,T1,50,Y\n3,T2,3,N\n3,S1,10,N""",
    "line status": """Ticket,SKU,Qty,Line State\n1,T1,6,OK\n2,T1,50,VOID\n3,T2,3,OK\n3,S1,10,OK""",
    "status under any header": """Ticket,SKU,Qty,Outcome\n1,T1,6,Done\n2,T1,50,Cancelled\n3,T2,3,Done\n3,S1,10,Done""",
    "a web shop's statuses": """Order Number,Order Status,Order Date,SKU,Quantity\n1,wc-completed,2026-03-02,T1,6
        2,wc-cancelled,2026-03-02,T1,9\n3,wc-failed,2026-03-03,T2,4\n4,wc-processing,2026-03-04,T2,3
        5,wc-refunded,2026-03-04,S1,2\n6,wc-completed,2026-03-05,S1,10""",
    "cancelled by the customer": """Order ID,Status,SKU,Qty\n1,Delivered,T1,6\n2,Cancelled by buyer,T1,9
        3,Delivered,T2,3\n4,Partially refunded,S1,10""",
    "receipts that overlap, undated": (
        "Receipt,SKU,Qty\n1,T1,2\n2,T1,4\n2,S1,3", "Receipt,SKU,Qty\n2,T1,4\n2,S1,3\n3,T2,3\n3,S1,7",
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])


@pytest.mark.parametrize(
    ("header", "usual", "other", "left"),
    [
        ("Transaction type", "Invoice", "Credit Memo", 29),
        ("Voucher type", "Sales", "Sales Return", 29),
        ("Typ", "Verkauf", "Rückerstattung", 29),
        ("İşlem", "Satış", "İade", 29),
        ("Movement type", "Sale", "Purchase", 31),
        ("Reason", "Sale", "Wastage", 31),
        ("Event type", "Purchase", "Refund", 29),
        ("Estado", "Cobrada", "Anulada", 31),
        ("Statut", "Payée", "Annulée", 31),
        ("Status", "Voltooid", "Geannuleerd", 31),
        ("Status", "Closed", "Parked", 31),
        ("Refunded", "false", "true", 31),
    ],
)
def test_lines_that_are_no_sales(tmp_path, header, usual, other, left):
    text = (
        table(f"Date,{header},Item,Qty", f"2026-03-02,{usual},{{name}},{{units}}") + f"\n2026-03-03,{other},Oat milk,2"
    )
    assert read_texts(tmp_path, text).column("units_sold") == [left, *UNITS[1:]]


def test_a_file_of_refunds_keeps_its_minus(tmp_path):
    sales, refunds = (
        table("Sale date,Item,Qty", line) for line in ("2026-03-02,{name},{units}", "2026-03-03,{name},-1")
    )
    assert read_texts(tmp_path, sales, refunds).column("units_sold") == [units - 1 for units in UNITS]
