"""Opening and saving a file through GIMP."""

from __future__ import annotations

from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from gi.repository import Gimp, Gio

from grisaille.bridge.engine import GrisailleError
from grisaille.disk import formats
from grisaille.disk.atomic_write import atomic_write

_DEFAULT_QUALITY = 95
_EXPORTERS = {
    ".jpg": "jpeg", ".jpeg": "jpeg", ".jpe": "jpeg", ".png": "png", ".tif": "tiff", ".tiff": "tiff", ".webp": "webp",
    ".avif": "heif-av1", ".heic": "heif", ".heif": "heif", ".jxl": "jpegxl",
}  # fmt: skip
_CAPTIONS = ("Exif.Image.Copyright", "Exif.Image.Artist", "Exif.Image.Model", "Xmp.dc.rights", "Xmp.dc.description")


@contextmanager
def opened(source: Path) -> Iterator[Gimp.Layer]:
    """What the file shows, as a new top layer of its image."""
    if source.suffix.lower() in formats.RAW:  # GIMP may take one for a TIFF, and open its thumbnail
        raise GrisailleError(formats.RAW_REFUSAL)
    image = Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(str(source)))
    if image is None:
        kind = source.suffix[1:].upper() or "a picture"
        raise GrisailleError(f"GIMP cannot open it as {kind}: try the grisaille command, or export it as PNG")
    try:
        image.undo_disable()
        image.policy_rotate(False)
        Gimp.Selection.none(image)
        if image.get_base_type() != Gimp.ImageBaseType.RGB:
            image.convert_rgb()
        is_opaque = any(not one.has_alpha() and one.get_visible() for one in image.get_layers())
        picture = Gimp.Layer.new_from_visible(image, image, source.stem)
        image.insert_layer(picture, None, 0)
        if is_opaque and len(image.get_layers()) == 2 and source.suffix.lower() != ".xcf":
            picture.flatten()
        yield picture
    finally:
        image.delete()


def save(picture: Gimp.Layer, output: Path, is_gray: bool, quality: int | None) -> list[str]:
    """Returns what was left out. An XCF keeps its own layers, hidden under the result."""
    image, keeps_layers = picture.get_image(), output.suffix.lower() == ".xcf"
    for other in image.get_layers()[1:]:
        if keeps_layers:
            other.set_visible(False)
        else:
            image.remove_layer(other)
    if not keeps_layers:  # as the command writes it
        image.convert_color_profile(
            Gimp.ColorProfile.new_rgb_srgb(), Gimp.ColorRenderingIntent.RELATIVE_COLORIMETRIC, True
        )
    if is_gray and not keeps_layers:
        image.convert_grayscale()
    output.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(output) as unfinished:
        is_saved, has_metadata = _export(image, unfinished, quality)
        if not is_saved or not (unfinished.exists() and unfinished.stat().st_size):
            cause = _last_error().replace(unfinished.name, output.name)
            raise GrisailleError(f"GIMP cannot write {output} ({cause}); choose another file type")
    metadata = image.get_metadata()
    if not (has_metadata or keeps_layers) and metadata and any(map(metadata.try_has_tag, _CAPTIONS)):
        return [f"its captions and camera data are left out, since GIMP writes none into {output.suffix} files"]
    return []


def _export(image: Gimp.Image, path: Path, quality: int | None) -> tuple[bool, bool]:
    """Tells whether it was written, and whether with its metadata. GIMP leaves that out unless it is told otherwise."""
    file = Gio.File.new_for_path(str(path))
    exporter = _EXPORTERS.get(path.suffix.lower())
    procedure = exporter and Gimp.get_pdb().lookup_procedure(f"file-{exporter}-export")
    if not procedure:
        return Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, image, file, None), False
    config, known = procedure.create_config(), {one.name for one in procedure.get_arguments()}
    wanted = {
        "run-mode": Gimp.RunMode.NONINTERACTIVE,
        "image": image,
        "file": file,
        "quality": (quality or _DEFAULT_QUALITY) / 100 if exporter == "jpeg" else quality or _DEFAULT_QUALITY,
        "lossless": exporter == "webp" and quality is None,
        **dict.fromkeys(("include-exif", "include-xmp", "include-iptc", "include-comment"), True),
    }
    for name in (name for name in wanted if name in known):
        config.set_property(name, wanted[name])
    return procedure.run(config).index(0) == Gimp.PDBStatusType.SUCCESS, "include-exif" in known


def _last_error() -> str:
    return " ".join(Gimp.get_pdb().get_last_error().split())
