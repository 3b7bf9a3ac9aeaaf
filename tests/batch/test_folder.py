from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.batch.folder import output_stems, stores_in
from shelfplanner.errors import InputError


def test_stores_are_listed_as_explorer_would_without_lock_files_or_folders(tmp_path):
    for name in ("Store 10.XLSX", "store 2.csv", "Depot.shelfplan", "~$Store 10.XLSX", "._Depot.xlsx", "notes.txt"):
        (tmp_path / name).touch()
    (tmp_path / "Old.xlsx").mkdir()
    assert [path.name for path in stores_in(tmp_path)] == ["Depot.shelfplan", "store 2.csv", "Store 10.XLSX"]


def test_a_folder_without_stores_is_refused_by_name(tmp_path):
    (tmp_path / "notes.txt").touch()
    for folder in (tmp_path, tmp_path / "absent", tmp_path / "notes.txt"):
        with pytest.raises(InputError, match=folder.name):
            stores_in(folder)


@given(st.sets(st.tuples(st.sampled_from(["a", "A", "b", "a (csv)", "a.csv"]), st.sampled_from([".csv", ".xlsx"]))))
def test_no_two_stores_share_an_output_even_where_case_is_ignored(names):
    files = [Path(stem + suffix) for stem, suffix in sorted(names)]
    assert len({stem.casefold() for stem in output_stems(files)}) == len(files)
