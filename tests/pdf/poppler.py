"""What a PDF shows and says according to Poppler and qpdf, which the product does not use."""

import subprocess
import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image
from scipy import ndimage

from tests.harm.grays import lab

CLEAR_STEP, APART = 15, 4  # ΔE in color, and L* in gray
MOST_SERIES = 20  # more flat colors than this are a scale or a picture


def pages(path, dpi=72, is_sharp=False, password=""):
    """`is_sharp` turns antialiasing off, so that a line has its own color."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-aa", "no", "-aaVector", "no"] * is_sharp + ["-upw", password] * bool(password)
        subprocess.run(["pdftoppm", "-r", str(dpi), *flags, path, f"{folder}/page"], check=True, capture_output=True)
        return [np.array(Image.open(page)) for page in sorted(Path(folder).iterdir())]


def fitted(path, side):
    """Yields the pages with so many pixels on their longer side."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["pdftoppm", "-scale-to", str(side), path, f"{folder}/page"], check=True, capture_output=True)
        yield from (np.array(Image.open(page)) for page in sorted(Path(folder).iterdir()))


def text(path):
    return subprocess.run(["pdftotext", path, "-"], check=True, capture_output=True).stdout


def faults(path):
    """The number of qpdf's warnings and errors."""
    said = subprocess.run(["qpdf", "--check", path], capture_output=True, text=True, errors="replace")
    return (said.stdout + said.stderr).count("WARNING") + 100 * (said.returncode == 2)


def colored_pixels(page):
    return int(((page[..., 0] != page[..., 1]) | (page[..., 1] != page[..., 2])).sum())


def gaps(original, result, scratch, dpi=96):
    """Those of all merged pairs among a document's fills and strokes."""
    both = (pages(vectors_of(path, scratch / "vectors.pdf"), dpi, is_sharp=True) for path in (original, result))
    colored = [(before, after) for before, after in zip(*both) if colored_pixels(before)]
    return [gap for before, after in colored for _, _, gap in merged_pairs(before, after, dpi)]


def merged_pairs(before, after, dpi):
    """The gap in L* that each pair of flat colors ends with, if they lie near each other and plain gray merges them."""
    is_colored = before.max(axis=2) - before.min(axis=2) > 8
    regions, _ = ndimage.label(ndimage.maximum_filter(is_colored, dpi // 3))
    codes = before.astype(np.int32) @ np.array([65536, 256, 1], np.int32)
    is_flat = is_colored & (_runs(codes) | _runs(codes.T).T)
    for number, box in enumerate(ndimage.find_objects(regions), 1):
        is_here = is_flat[box] & (regions[box] == number)
        found, counts = np.unique(codes[box][is_here], return_counts=True)
        found = found[counts >= 20]
        if len(found) > MOST_SERIES:
            continue
        colors = lab(np.column_stack([found >> 16, found >> 8 & 255, found & 255]).astype(np.uint8))
        grays = [np.median(lab(after[box][is_here & (codes[box] == code)][::3])[:, 0]) for code in found]
        for first, second in combinations(range(len(found)), 2):
            difference = colors[first] - colors[second]
            if np.linalg.norm(difference) >= CLEAR_STEP and abs(difference[0]) < APART:
                yield f"#{found[first]:06x}", f"#{found[second]:06x}", abs(grays[first] - grays[second])


def _runs(codes, length=4):
    """Where a row goes on in the same color."""
    return np.all([np.roll(codes, step, axis=1) == codes for step in range(1, length)], axis=0)


def vectors_of(path, target):
    """A copy without text and images."""
    with pikepdf.open(path) as pdf:
        forms = [one for one in pdf.objects if isinstance(one, pikepdf.Stream) and one.get("/Subtype") == "/Form"]
        for owner in (*forms, *pdf.pages):
            images = {name for name, one in owner.get("/Resources", {}).get("/XObject", {}).items() if "/Width" in one}
            kept = pikepdf.unparse_content_stream(
                step
                for step in pikepdf.parse_content_stream(owner)
                if str(step.operator) not in ("Tj", "TJ", "INLINE IMAGE")
                and not (str(step.operator) == "Do" and str(step.operands[0]) in images)
            )
            if isinstance(owner, pikepdf.Page):
                owner.Contents = pdf.make_stream(kept)
            else:
                owner.write(kept)
        pdf.save(target)
    return target
