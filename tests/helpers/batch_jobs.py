"""Jobs and pack writers for tests of batches. Worker processes import them by name."""

import os
import time
from dataclasses import dataclass, replace

from shelfplanner.atomic_write import replacing
from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from tests.helpers.shop_files import text_file, workbook
from tests.helpers.stores import worked_example


def write_store(path, **changes):
    path.parent.mkdir(exist_ok=True)
    write_workbook(draft_of(replace(worked_example(), **changes)), path)


@dataclass(frozen=True)
class NamePack:
    """Stands in for the PDF, which needs Qt. It brings its process down for the store called Crash."""

    def __call__(self, project, path, should_stop):
        if project.plan.store.name == "Crash":
            os._exit(9)
        path.write_text(project.plan.store.name, encoding="utf-8")


def process_id(should_stop):
    return os.getpid()


def die(should_stop):
    os._exit(7)


def fail(should_stop):
    raise KeyError("lost")


def wait_for_stop(note, should_stop):
    note.write_text("waiting")
    while not should_stop():
        time.sleep(0.01)
    note.write_text("stopped")


def write_deafly(path, should_stop):
    with replacing(path):
        time.sleep(60)


CATALOGUE = """SKU,Name,Category,Brand,Width (cm),Price,Cost
    T1,Black tea,Tea,Leaf,8,4,3
    T2,Green tea,Tea,Pot,8,5,3
    S1,Sea salt,Salt,Rock,6,2,1"""
# Each shop lists its best seller first. South does not sell the green tea.
CHAIN_SALES = """Store,Date,SKU,Qty
    North,2025-01-06,T1,40
    North,2025-01-08,T2,30
    North,2025-01-12,S1,2
    South/2,2025-01-06,S1,90
    South/2,2025-01-12,T1,3"""


def write_chain(folder, **sheets):
    """Two shops' sales in one file, the catalogue that they share, and a workbook of these further sheets."""
    folder.mkdir(exist_ok=True)
    text_file(folder, CATALOGUE, "catalogue.csv")
    text_file(folder, CHAIN_SALES, "sales.csv")
    if sheets:
        workbook(folder, sheets, "shelves.xlsx")
    return folder
