"""One spelling for each label."""

from tests.helpers.shop_files import HEADER, ROWS, Read, text_file, workbook


def test_stray_spellings_of_a_label(tmp_path):
    text = "SKU,Category,Brand\n1,Tea,Hill\n2,Tea,Hill\n3,tea.,HILL\n4,Te\u0301a,Old\u00a0Mill"
    read = Read(text_file(tmp_path, text))
    assert read.column("category") == ["Tea", "Tea", "Tea", "Téa"]
    assert read.column("brand") == ["Hill", "Hill", "Hill", "Old Mill"]
    sheets = {"Items": [HEADER, *ROWS], "Categories": [["Category"], ["Teas"], ["Salt"]]}
    assert Read(workbook(tmp_path, sheets)).said("Did you mean “Teas”").cell == "C2"
