"""Test pictures: drawn here, shipped with scikit-image, or from the benchmark folder beside the checkout."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
needs_benchmark_pictures = pytest.mark.skipif(
    not (DATA / "cadik").is_dir(), reason="the benchmark pictures are not in ../shared/data"
)
RED, GREEN = (255, 0, 0), (0, 148, 0)  # of the same lightness
PHOTOS = ("astronaut.png", "coffee.png", "chelsea.png", "rocket.jpg", "motorcycle_left.png", "ihc.png")


def benchmark_pictures():
    return {path.name: np.asarray(Image.open(path).convert("RGB")) for path in sorted((DATA / "cadik").glob("*.png"))}


def photo(name="astronaut.png", size=None):
    import skimage

    image = Image.open(Path(skimage.__file__).parent / "data" / name).convert("RGB")
    return np.array(image.resize(size, Image.Resampling.LANCZOS) if size else image)


def patches(*colors, size=24):
    return np.array([colors], np.uint8).repeat(size, axis=0).repeat(size, axis=1)


def colorful(height=40, width=56, seed=0):
    """Smooth color with a few hard edges."""
    random = np.random.default_rng(seed)
    coarse = Image.fromarray(random.integers(20, 236, (4, 5, 3), np.uint8))
    image = np.array(coarse.resize((width, height), Image.Resampling.BICUBIC))
    image[height // 4 : height // 2, width // 6 : width // 3] = RED
    image[height // 4 : height // 2, width // 3 : width // 2] = GREEN
    return image


def landscape(height=200, width=300):
    """A clear sky over a brick wall and grass, with the grain of a photo."""
    image = np.linspace((70, 130, 220), (150, 190, 240), height)[:, None].repeat(width, axis=1)
    image[height // 2 :, : width // 2], image[height // 2 :, width // 2 :] = (170, 70, 50), (70, 130, 50)
    shading = np.linspace(0.8, 1, width)[:, None] * image
    return np.uint8(np.clip(shading + np.random.default_rng(0).normal(0, 3, image.shape), 0, 255))


def font(size, face="DejaVuSans"):
    import matplotlib

    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", f"{face}.ttf"), size)


def slide():
    """A dark slide with a headline, three lines of text, three bars, and a photo at [150:400, 520:770]."""
    image = Image.fromarray(np.linspace((15, 20, 60), (50, 30, 90), 450)[:, None].repeat(800, axis=1).astype(np.uint8))
    pen = ImageDraw.Draw(image)
    pen.text((30, 20), "Harvest by region", "#ffd040", font(56, "DejaVuSans-Bold"))
    lines = {"Apples did well": "white", "Pears fell back": "#60c0ff", "Plums are next": "#808090"}
    for row, (words, color) in enumerate(lines.items()):
        pen.text((30, 120 + 36 * row), words, color, font(24))
    for place, color in enumerate(["#e04040", "#40b050", "#4070ff"]):
        pen.rectangle((40 + 90 * place, 340 - 40 * place, 110 + 90 * place, 420), color)
    image.paste(Image.fromarray(photo("coffee.png", (250, 250))), (520, 150))
    return np.array(image)


def with_alpha(image, alpha):
    return np.dstack([image, np.broadcast_to(alpha, image.shape[:2]).astype(image.dtype)])


def as_jpeg(image, quality=85):
    stored = io.BytesIO()
    Image.fromarray(image).save(stored, "JPEG", quality=quality)
    return np.asarray(Image.open(stored))


def levels_apart(first, second):
    return np.abs(np.asarray(first, float) - np.asarray(second, float)).max()
