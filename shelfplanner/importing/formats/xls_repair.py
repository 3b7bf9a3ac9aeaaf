"""Mending an .xls workbook that xlrd rejects for a fault in something other than its cells.

Report writers often get names, links, fonts or drawings wrong. Excel passes over that, and so can we.
"""

import io
from struct import pack_into, unpack_from

from xlrd import biffh, compdoc

_CONTINUE = biffh.XL_CONTINUE
# No version of Excel has a record of this kind, so xlrd skips it.
_SKIPPED = 0x7FFF
# The records that the cells, their number formats and the list of sheets depend on.
_NEEDED = frozenset({
    *biffh.bofcodes, biffh.XL_EOF, biffh.XL_FILEPASS, biffh.XL_CODEPAGE, biffh.XL_DATEMODE, biffh.XL_BOUNDSHEET,
    biffh.XL_SST, biffh.XL_FORMAT, biffh.XL_XF, biffh.XL_MERGEDCELLS, biffh.XL_NUMBER, biffh.XL_RK, biffh.XL_MULRK,
    biffh.XL_LABEL, biffh.XL_LABELSST, biffh.XL_RSTRING, biffh.XL_BOOLERR, *biffh.XL_FORMULA_OPCODES, biffh.XL_STRING,
    biffh.XL_SHRFMLA, biffh.XL_ARRAY, biffh.XL_TABLEOP,
})  # fmt: skip


def cells_only(data: bytes) -> bytes:
    """The workbook's stream of records, with those that its cells do not need marked to be skipped.

    Nothing moves, so the sheets' offsets still hold, and damage to the cells themselves still fails.
    """
    stream = bytearray(_workbook_stream(data))
    if unpack_from("<H", stream)[0] != biffh.XL_BOF:
        # Before Excel 5, cells are records of other kinds.
        return data
    start = 0
    is_needed = True
    while start + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, start)
        if kind != _CONTINUE:
            is_needed = kind in _NEEDED
        if not is_needed:
            pack_into("<H", stream, start, _SKIPPED)
        start += 4 + size
    return bytes(stream)


def _workbook_stream(data: bytes) -> bytes:
    """The records within a compound file. The oldest workbooks have no such container."""
    if not data.startswith(compdoc.SIGNATURE):
        return data
    container = compdoc.CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    return bytes(container.get_named_stream("Workbook") or container.get_named_stream("Book") or data)
