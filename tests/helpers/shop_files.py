"""Writing small invented shop files, and reading them back."""

import openpyxl

from shelfplanner.importing.loading import ImportOptions, check_imported, read_files

HEADER = ["SKU", "Name", "Category", "Width (cm)", "Price", "Margin %", "Units sold"]
ROWS = [
    ["001", "Black tea", "Tea", 8, 4, 25, 1400],
    ["002", "Green tea", "Tea", 7.1, 5.5, 35, 12],
    ["003", "Sea salt", "Salt", 8.5, 1250.25, 12.5, 10],
]
KEYS = ["sku", "name", "category", "width_cm", "price", "margin_percent", "units_sold"]
CELLS = [dict(zip(KEYS, row, strict=True)) for row in ROWS]


def text_file(folder, text, name="items.csv", encoding="utf-8"):
    """The lines of `text` may be indented."""
    path = folder / name
    path.write_bytes(("\n".join(line.strip(" ") for line in text.strip("\n ").split("\n")) + "\n").encode(encoding))
    return path


def workbook(folder, sheets, name="items.xlsx", edit=None):
    """`sheets` is the rows of one sheet, or names to rows. `edit` may change the book before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    book.save(folder / name)
    return folder / name


class Read:
    """Files read and checked, given a shelf length."""

    def __init__(self, *paths, **options):
        self.imported = read_files(paths, ImportOptions(**{"shelf_length_cm": 100, **options}))
        self.draft = self.imported.draft
        self.checked = check_imported(self.imported)
        self.cells = [dict(row.cells) for row in self.draft.items if row.in_use]
        self.questions = [question for reading in self.imported.readings for question in reading.questions]

    def column(self, key):
        return [cells.get(key) for cells in self.cells]

    def said(self, words, severity=None):
        """The one problem with these words in it."""
        found = [p for p in self.checked.problems if words in p.message and severity in (None, p.severity)]
        assert len(found) == 1, [str(problem) for problem in self.checked.problems]
        return found[0]


def read_texts(folder, *texts, **options):
    """Reads each text as a file of its own. An argument may also be a list of texts."""
    texts = [text for each in texts for text in ([each] if isinstance(each, str) else each)]
    return Read(*(text_file(folder, text, f"file {'abcd'[n]}.csv") for n, text in enumerate(texts)), **options)
