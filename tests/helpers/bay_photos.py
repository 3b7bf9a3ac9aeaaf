"""Synthetic photos of bays: drawn in perspective, with slant, blur, uneven light and packs set back."""

import zlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QLinearGradient, QPainter, QPainterPath, QPolygonF, QTransform

from shelfplanner.photo.marks import Line, moved
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board, Category, Item, Placement, Store

BOARD_MM = 30


def small_shop(seed=0, clear_heights=(420, 330, 330, 400)):
    """One measured bay, from the lowest shelf up. Each shelf is a kind of goods, in families of one size."""
    rng = np.random.default_rng(seed)
    boards, items, runs = [], [], []
    for shelf, clear in enumerate(clear_heights, 1):
        boards.append(Board("A", 1, shelf, 1000, clear, 370))
        x = 0
        for number in range(20):
            if number % 3 == 0:
                width, height = int(rng.integers(50, 120)), int(rng.integers(110, 200))
            facings = min(int(rng.integers(1, 4)), (1000 - x) // width)
            if not facings:
                break
            sku = f"{shelf}{number:02}"
            brand = f"Brand {shelf}{number // 3}"
            sold = float(rng.integers(8, 60))
            item = Item(sku, f"Kind {shelf}", width, 2.0, f"{brand} no. {number}", 30, units_sold=sold, brand=brand)
            items.append(replace(item, height_mm=height, depth_mm=60, current_facings=facings))
            runs.append(Placement(sku, "A", 1, shelf, x, facings))
            x += facings * width
    categories = tuple(Category(f"Kind {board.shelf}") for board in boards)
    return Store(tuple(items), categories, 1000 * len(boards), boards=tuple(boards), positions=tuple(runs))


def as_scanned(store):
    """The draft that a scanner leaves: no heights, and each shelf shared out evenly among its facings."""
    facings = {}
    for run in store.positions:
        facings[run.board] = facings.get(run.board, 0) + run.facings
    room = {board.key: board.width_mm for board in store.boards}
    guess = {run.sku: room[run.board] // facings[run.board] for run in store.positions}
    items = tuple(
        replace(item, width_mm=guess.get(item.sku, 80), width_estimated=True, height_mm=None, max_stack=None)
        for item in store.items
    )
    boards = tuple(replace(board, height_mm=None, depth_mm=None) for board in store.boards)
    draft = draft_of(replace(store, items=items, boards=boards))
    return replace(draft, positions=tuple(row.with_cells({"x_cm": None}) for row in draft.positions))


class TrueRun(NamedTuple):
    """The middle of a run's left and right sides, in the photo's pixels."""

    left: tuple
    right: tuple


@dataclass
class Photo:
    pixels: np.ndarray
    # Clockwise from the top left.
    corners: np.ndarray
    width_mm: int
    height_mm: int
    # From the top down.
    runs: list
    # Each board's front edge: the two ends of its top.
    boards: list

    def clicked(self, rng, error=4):
        return [tuple(corner) for corner in self.corners + rng.uniform(-error, error, (4, 2))]

    def save(self, path, size=None):
        height, width, _ = self.pixels.shape
        image = QImage(self.pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
        assert (image.scaled(*size) if size else image).save(str(path), quality=85)
        return path


def photograph(store, aisle="A", bay=1, seed=0, aside_mm=None, size=(1500, 2000)):
    """Photograph a measured bay from about eye level, up to 45 cm off its middle unless `aside_mm` says otherwise."""
    rng = np.random.default_rng(seed)
    boards = sorted((board for board in store.boards if board.key[:2] == (aisle, bay)), key=lambda board: -board.shelf)
    width = boards[0].width_mm
    levels = np.cumsum([board.height_mm + BOARD_MM for board in boards]) - BOARD_MM
    height = int(levels[-1])
    # The deepest board sticks out. Depths count from the front of the top one.
    fronts = [(boards[0].depth_mm or 0) - (board.depth_mm or 0) for board in boards]
    back = boards[0].depth_mm or 370
    aside = rng.uniform(-450, 450) if aside_mm is None else aside_mm
    eye = np.array([width / 2 + aside, height - rng.uniform(1100, 1400), -max(height, 1500) * rng.uniform(1.05, 1.25)])
    image = QImage(*size, QImage.Format.Format_RGBX8888)
    image.fill(QColor(120, 115, 105))
    steel = QColor.fromHsv(int(rng.integers(360)), 15, int(rng.choice([90, 200, 235])))
    items = {item.sku: item for item in store.items}
    true_runs = {}
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.setPen(Qt.PenStyle.NoPen)
        scene = _Scene(painter, eye, np.array([width / 2, height / 2, 0]), size, rng)
        scene.box((-30, width + 30), (-100, height + 120), (back, back + 10), steel.darker(170))
        for side in ((-30, 0), (width, width + 30)):
            scene.box(side, (-100, height + 120), (back - 60, back), steel.darker(120))
        scene.box((0, width), (-90, 0), (0, back), steel)
        # What is furthest from eye level is hidden by what is nearer to it.
        parts = [(abs(level + BOARD_MM / 2 - eye[1]), "board", n) for n, level in enumerate(levels)]
        for n, level in enumerate(levels):
            nearest = np.clip(eye[1], level - boards[n].height_mm, level)
            parts.append((abs(nearest - eye[1]) + BOARD_MM / 4, "packs", n))
        for _, part, n in sorted(parts, reverse=True):
            if part == "board":
                scene.board(width, levels[n], (fronts[n], back), steel)
            else:
                runs = sorted((run for run in store.positions if run.board == boards[n].key), key=lambda run: run.x_mm)
                true_runs[n] = scene.packs(runs, items, boards[n], levels[n], fronts[n])
    corners = scene.project([(0, 0, 0), (width, 0, 0), (width, height, fronts[-1]), (0, height, fronts[-1])])
    edges = [scene.project([(0, y, z), (width, y, z)]) for y, z in zip(levels, fronts, strict=True)]
    runs = [true_runs[n] for n in range(len(boards))]
    return Photo(_through_a_phone(image, rng), corners, width, height, runs, edges)


def corrected(marks, photo, corners):
    """The marks as a manager would leave them, and how many moves that took.

    On each shelf they drag the line that is furthest out, while any is over 8 mm out. They leave the packs' tops.
    """
    picture = marks.picture
    frame = [(0, 0), (picture.width_mm, 0), (picture.width_mm, picture.height_mm), (0, picture.height_mm)]
    to_bay = QTransform()
    QTransform.quadToQuad(_polygon(corners), _polygon(frame), to_bay)
    count = 0
    for shelf, runs in enumerate(photo.runs):
        true = {
            Line(side, shelf, number): to_bay.map(QPointF(*getattr(run, side))).x()
            for number, run in enumerate(runs)
            for side in ("left", "right")
        }
        left, right = (to_bay.map(QPointF(*end)) for end in photo.boards[shelf])
        true |= {Line("left", shelf): left.x(), Line("right", shelf): right.x()}
        true[Line("level", shelf)] = (left.y() + right.y()) / 2
        for _ in true:
            line = max(true, key=lambda line: abs(marks.place_of(line) - true[line]))
            if abs(marks.place_of(line) - true[line]) <= 8:
                break
            marks = moved(marks, line, true[line], alone=True)
            count += 1
    return marks, count


class _Scene:
    def __init__(self, painter, eye, target, size, rng):
        self.painter, self.eye, self.size, self.rng = painter, eye, np.array(size), rng
        ahead = (target - eye) / np.linalg.norm(target - eye)
        right = np.cross([rng.uniform(-0.04, 0.04), 1, 0], ahead)
        right /= np.linalg.norm(right)
        self.axes = np.array([right, np.cross(ahead, right), ahead])
        self.focal = max(size) * rng.uniform(0.7, 0.82)

    def project(self, points):
        seen = (np.array(points, float) - self.eye) @ self.axes.T
        return seen[:, :2] / seen[:, 2:] * self.focal + self.size / 2

    def face(self, points, colour):
        self.painter.setBrush(colour)
        self.painter.drawPolygon(_polygon(self.project(points)))

    def box(self, xs, ys, zs, colour, front=None):
        """Draw the faces that the camera sees. `front` is a picture for the nearest."""
        (x0, x1), (y0, y1), (z0, z1) = xs, ys, zs
        for x, is_seen in ((x0, self.eye[0] < x0), (x1, self.eye[0] > x1)):
            if is_seen:
                self.face([(x, y0, z0), (x, y1, z0), (x, y1, z1), (x, y0, z1)], colour.darker(160))
        for y, is_seen, shade in ((y0, self.eye[1] < y0, 125), (y1, self.eye[1] > y1, 200)):
            if is_seen:
                self.face([(x0, y, z0), (x1, y, z0), (x1, y, z1), (x0, y, z1)], colour.darker(shade))
        self.front(xs, ys, z0, front or colour)

    def front(self, xs, ys, z, look):
        points = [(xs[0], ys[0], z), (xs[1], ys[0], z), (xs[1], ys[1], z), (xs[0], ys[1], z)]
        if isinstance(look, QColor):
            return self.face(points, look)
        own = [(0, 0), (look.width(), 0), (look.width(), look.height()), (0, look.height())]
        transform = QTransform()
        QTransform.quadToQuad(_polygon(own), _polygon(self.project(points)), transform)
        self.painter.setTransform(transform)
        self.painter.drawImage(0, 0, look)
        self.painter.resetTransform()

    def board(self, width, level, zs, steel):
        self.box((0, width), (level, level + BOARD_MM), zs, steel)
        for x in self.rng.uniform(0, width - 60, 7):
            self.front((x, x + 60), (level + 3, level + 27), zs[0], QColor(250, 245, int(self.rng.choice([90, 245]))))
            self.front((x + 30, x + 55), (level + 10, level + 22), zs[0], QColor(70, 70, 70))

    def packs(self, runs, items, board, level, front):
        """Draw a shelf's packs. Each run stands up to 5 cm back, and they share out some of the spare length."""
        spare = board.width_mm - sum(run.facings * items[run.sku].width_mm for run in runs)
        gaps = self.rng.dirichlet(np.ones(len(runs) + 1)) * min(max(spare, 0), 8 * len(runs))
        x, packs, found = 0.0, [], []
        for run, gap in zip(runs, gaps, strict=False):
            item = items[run.sku]
            x += gap
            z = front + self.rng.uniform(0, 50)
            ends = [
                (x, level - item.height_mm / 2, z),
                (x + run.facings * item.width_mm, level - item.height_mm / 2, z),
            ]
            found.append(TrueRun(*map(tuple, self.project(ends))))
            for _ in range(run.facings):
                packs.append((x, max(front, z + self.rng.uniform(-4, 4)), item))
                x += item.width_mm
        for x, z, item in sorted(packs, key=lambda pack: -abs(pack[0] + pack[2].width_mm / 2 - self.eye[0])):
            look, colour, is_box = _pack_front(item)
            layers = max(1, min(item.max_stack or 1, board.height_mm // item.height_mm))
            tops = [level - item.height_mm * (layer + 1) for layer in range(layers)]
            for top in sorted(tops, key=lambda top: -abs(top - self.eye[1])):
                xs, ys = (x + 0.6, x + item.width_mm - 0.6), (top + 0.6, top + item.height_mm)
                if is_box:
                    self.box(xs, ys, (z, z + min(item.depth_mm or 60, 150)), colour, look)
                else:
                    self.front(xs, ys, z, look)
        return found


def _pack_front(item):
    """A pack's picture, its colour, and whether it is a box. A brand's packs differ only in one band."""
    family = np.random.default_rng(zlib.crc32(f"{item.brand}{item.name[:5]}{item.width_mm}".encode()))
    own = np.random.default_rng(zlib.crc32(item.sku.encode()))
    width, height = 2 * item.width_mm, 2 * item.height_mm

    def any_colour(rng):
        return QColor.fromHsv(int(rng.integers(360)), int(rng.integers(40, 240)), int(rng.integers(90, 250)))

    colour = any_colour(family)
    is_round = family.random() < 0.5
    outline = QPainterPath()
    if is_round and height > 2.7 * width:
        outline.addRoundedRect(QRectF(0, 0.22 * height, width, 0.78 * height), width / 4, width / 4)
        outline.addRect(QRectF(0.33 * width, 0, 0.34 * width, 0.22 * height))
    else:
        outline.addRoundedRect(QRectF(0, 0, width, height), 12 * is_round, 12 * is_round)
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setClipPath(outline)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.fillRect(image.rect(), colour)
        painter.fillRect(QRectF(0, 0.68 * height, width, 0.17 * height), any_colour(own))
        painter.setBrush(any_colour(family))
        inset = family.uniform(0.08, 0.25) * width
        label = QRectF(inset, 0.3 * height, width - 2 * inset, 0.32 * height)
        (painter.drawEllipse if family.random() < 0.5 else painter.drawRect)(label)
        for letter in np.arange(0.25, 0.7, 0.09):
            painter.fillRect(
                QRectF(letter * width, 0.4 * height, family.uniform(0.03, 0.07) * width, height / 9), QColor(32, 32, 32)
            )
        if is_round:
            shade = QLinearGradient(0, 0, width, 0)
            shade.setStops([(0, QColor(0, 0, 0, 110)), (0.35, QColor(255, 255, 255, 40)), (1, QColor(0, 0, 0, 110))])
            painter.fillRect(image.rect(), shade)
    return image, colour, not is_round


def _through_a_phone(image, rng):
    """The drawing with uneven light, a glare, blur and noise."""
    width, height = image.width(), image.height()
    blur = rng.uniform(1.5, 3)
    smooth = Qt.TransformationMode.SmoothTransformation
    image = image.scaled(int(width / blur), int(height / blur), mode=smooth).scaled(width, height, mode=smooth)
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(height, width, 4)[:, :, :3].astype(np.float32)
    y, x = np.linspace(0, 1, height, dtype=np.float32)[:, None], np.linspace(0, 1, width, dtype=np.float32)
    glare = np.exp(-((x - rng.random()) ** 2 + (y - rng.random()) ** 2) / 0.02)
    light = (1.05 - 0.5 * y) * (1 + rng.uniform(-0.4, 0.4) * (x - 0.5))
    pixels = pixels * light[..., None] + 50 * glare[..., None] + 4 * rng.standard_normal(pixels.shape, np.float32)
    return pixels.clip(0, 255).astype(np.uint8)


def _polygon(points):
    return QPolygonF([QPointF(float(x), float(y)) for x, y in points])
