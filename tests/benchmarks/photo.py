"""How well synthetic photos of a measured shop's bays are measured, and how much correcting they take.

python -m tests.benchmarks.photo [PHOTOS_OF_EACH_BAY [FIRST_SEED]]
"""

import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from shelfplanner import load_store
from shelfplanner.files.project_file import save_project
from shelfplanner.photo.marks import Line, guess_marks, moved
from shelfplanner.photo.perspective import straighten
from shelfplanner.photo.scanned_bay import bay_on_record, scanned_bays
from shelfplanner.photo.sizes import measure, pack_pictures
from shelfplanner.project import Project
from tests.helpers.bay_photos import as_scanned, corrected, photograph
from tests.helpers.shared_files import SHARED_DATA
from ui.pages.shelves.measuring.images import as_image, read_photo
from ui.planogram.photos import small_jpeg


def corner_shop():
    folder = SHARED_DATA / "shops" / "corner"
    return load_store(folder / "items.csv", folder / "sales-1.csv", folder / "measured.xlsx")


def errors_of(store, marks):
    """The errors of the widths and the heights, as shares, and of the clear heights, in millimetres."""
    items = {item.sku: item for item in store.items}
    clear = {
        board.shelf: board.height_mm for board in store.boards if board.key[:2] == (marks.bay.aisle, marks.bay.bay)
    }
    shelves = measure(marks)
    packs = [(pack, items[pack.sku]) for shelf in shelves for pack in shelf.packs]
    return (
        [pack.width_mm / item.width_mm - 1 for pack, item in packs],
        [pack.height_mm / item.height_mm - 1 for pack, item in packs],
        [shelf.height_mm - clear[shelf.number] for shelf in shelves],
    )


def main(photos=5, first_seed=50):
    store = corner_shop()
    draft = as_scanned(store)
    untouched, untouched_clears, widths, heights, clears, seconds = ([] for _ in range(6))
    moves = dividers = 0
    for number, place in enumerate(scanned_bays(draft)):
        for seed in range(first_seed + 100 * number, first_seed + 100 * number + photos):
            photo = photograph(store, *place, seed)
            corners = photo.clicked(np.random.default_rng(seed))
            began = time.process_time()
            picture = straighten(photo.pixels, corners, photo.width_mm, photo.height_mm)
            marks = guess_marks(picture, bay_on_record(draft, *place))
            seconds.append(time.process_time() - began)
            untouched += errors_of(store, marks)[0]
            untouched_clears += errors_of(store, marks)[2]
            marks, count = corrected(marks, photo, corners)
            moves += count
            dividers += sum(len(shelf.runs) + 1 for shelf in marks.shelves)
            for found, errors in zip((widths, heights, clears), errors_of(store, marks), strict=True):
                found += errors
    print(f"{len(seconds)} photos, {np.median(seconds):.1f} s of CPU each; {moves / dividers:.1%} of dividers moved")
    print(
        f"Widths within 5%: {np.mean(np.abs(widths) <= 0.05):.1%}; untouched {np.mean(np.abs(untouched) <= 0.05):.1%}"
    )
    print(
        f"Worst shelf: {np.abs(clears).max()} mm; untouched, {np.mean(np.abs(untouched_clears) <= 15):.1%} within 15 mm"
    )
    print(f"Heights within 10%, none moved: {np.mean(np.abs(heights) <= 0.1):.1%}; median {np.median(heights):+.1%}")


def large_photo():
    """The longest that another thread is held up by a 50-megapixel photo, and the size of fifty bays' pictures."""
    store = corner_shop()
    draft = as_scanned(store)
    photo = photograph(store, "A", 2)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
        path = photo.save(Path(folder) / "large.jpg", (6120, 8160))

        def work():
            pixels = read_photo(path)
            corners = photo.corners * pixels.shape[1] / photo.pixels.shape[1]
            picture = straighten(pixels, corners.tolist(), photo.width_mm, photo.height_mm)
            return guess_marks(picture, bay_on_record(draft, "A", 2))

        beats = [time.perf_counter()]
        future = pool.submit(work)
        while not future.done():
            time.sleep(0.01)
            beats.append(time.perf_counter())
        print(f"50 megapixels: {beats[-1] - beats[0]:.1f} s, longest pause {np.diff(beats).max():.2f} s")

        marks = future.result()
        began = time.process_time()
        moved(marks, Line("right", 1, 1), marks.shelves[1].runs[1].right + 10)
        print(f"Dividing a shelf again after a drag: {time.process_time() - began:.2f} s of CPU")
        pictures = {sku: small_jpeg(as_image(part)) for sku, part in pack_pictures(marks).items()}
        photos = {f"{sku} {copy}": jpeg for copy in range(50) for sku, jpeg in pictures.items()}
        save_project(Project(draft, photos=photos), Path(folder) / "fifty.shelfplan")
        print(f"Fifty bays, {len(photos)} pictures: {(Path(folder) / 'fifty.shelfplan').stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    large_photo()
    main(*map(int, sys.argv[1:]))
