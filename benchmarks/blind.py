"""Sheets for a blind comparison of Auto with plain gray: the color picture, and the two grays in an order by lot."""

from __future__ import annotations

import json
import random
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import grisaille
from grisaille.numerics.arrays import Array
from tests.harm import pixels

COUNT = 60
LARGEST = 900  # pixels
MARGIN, CAPTION = 12, 28


def write(paths: list[Path], folder: Path) -> None:
    """The judge gets the folder. `FOLDER.json` beside it tells which letter is Auto."""
    lots, key = random.Random(0), {}
    folder.mkdir(parents=True, exist_ok=True)
    for number, path in enumerate(lots.sample(paths, min(COUNT, len(paths))), 1):
        picture, letter = pixels.load(path), lots.choice("AB")
        plain, auto = (_gray(picture, strength) for strength in (0, 0.5))
        grays = (auto, plain) if letter == "A" else (plain, auto)
        sheet([Image.fromarray(picture), *grays]).save(folder / f"{number:02}.png")
        key[f"{number:02}"] = {"auto": letter, "file": str(path)}
    folder.with_suffix(".json").write_text(json.dumps(key, indent=1))


def _gray(picture: Array, strength: float) -> Image.Image:
    """The gray, with the picture's transparency."""
    gray = grisaille.to_gray(picture, strength=strength)
    return Image.fromarray(np.dstack([gray, picture[..., 3]]) if picture.shape[2] == 4 else gray)


def sheet(images: list[Image.Image]) -> Image.Image:
    """In a column if they are wide, and else in a row."""
    tiles = [Image.fromarray(pixels.flattened(np.array(image.convert("RGBA")))) for image in images]
    for tile in tiles:
        tile.thumbnail((LARGEST, LARGEST))
    width, height = tiles[0].width + MARGIN, tiles[0].height + CAPTION
    across, down = (0, height) if width > 1.25 * height else (width, 0)
    sheet = Image.new("RGB", (width + 2 * across, height + 2 * down), "#c8d0e0")
    for place, (tile, label) in enumerate(zip(tiles, ("color", "A", "B"), strict=True)):
        sheet.paste(tile, (place * across, place * down + CAPTION))
        ImageDraw.Draw(sheet).text((place * across + 4, place * down + 2), label, "black", ImageFont.load_default(20))
    return sheet
