"""What gray layers remember. It is a parasite of each, which an XCF file keeps."""

from __future__ import annotations

from dataclasses import replace

from gi.repository import Babl, Gegl, Gimp

from grisaille.bridge.gray_layers import GrayLayers, Layer
from grisaille.bridge.record import Appearance, Area, Record
from grisaille.bridge.update import area_now

from . import layer_tree
from .pixels import Pixels

NAME = "grisaille-gray-layer"
_LEVELS = "Y u8"


def gray_layers(image: Gimp.Image) -> GrayLayers[Gimp.Layer]:
    layers = reversed(list(layer_tree.with_descendants(image.get_layers())))
    return GrayLayers(Layer(one, identity(one), one.get_name(), one.get_visible(), stored(one, NAME)) for one in layers)


def stored(owner: Gimp.Item | Gimp.Image, name: str) -> bytes | None:
    """Returns the data of a parasite."""
    if name not in owner.get_parasite_list():
        return None
    return bytes(byte & 0xFF for byte in owner.get_parasite(name).get_data())


def write(layer: Gimp.Layer, record: Record, known_checksum: int | None = None) -> None:
    own = checksum(layer) if known_checksum is None else str(known_checksum)
    record = replace(record, canvas=canvas_of(layer), checksum=own)
    flags = Gimp.PARASITE_PERSISTENT | Gimp.PARASITE_UNDOABLE
    layer.attach_parasite(Gimp.Parasite.new(NAME, flags, record.encoded()))


def identity(item: Gimp.Item) -> str:
    return str(item.get_tattoo())


def canvas_of(layer: Gimp.Layer) -> str:
    image = layer.get_image()
    return f"{image.get_width()} {image.get_height()} {Babl.get_name(layer.get_format())}"


def checksum(drawable: Gimp.Drawable) -> str:
    return str(Pixels(drawable).checksum())


def appearance(layer: Gimp.Layer) -> Appearance:
    mode, mask = layer.get_mode(), layer.get_mask()
    masks = f"{layer.get_apply_mask()} {checksum(mask)}" if mask else ""
    return Appearance(round(layer.get_opacity(), 1), "" if mode == Gimp.LayerMode.NORMAL else str(int(mode)), masks)


def held_selection(image: Gimp.Image, name: str) -> Area | None:
    """Saves the selection in a hidden channel too, which is cropped and scaled with the image."""
    if Gimp.Selection.is_empty(image):
        return None
    area, selected = (
        Area.of(image.get_width(), image.get_height(), _levels(image.get_selection())),
        image.get_selected_layers(),
    )
    channel = Gimp.Selection.save(image)
    channel.set_name(f"Selection of {name}")
    channel.set_visible(False)
    image.set_selected_layers(selected)
    return replace(area, holder=identity(channel))


def selection_now(image: Gimp.Image, name: str, area: Area | None) -> Area | None:
    """Returns the selection that a layer was made with, on the canvas as it is now."""
    if area is None:
        return None
    holder = next((channel for channel in image.get_channels() if identity(channel) == area.holder), None)
    return area_now(name, area, (image.get_width(), image.get_height()), holder and _levels(holder, _own_curve(holder)))


def select(image: Gimp.Image, area: Area | None) -> None:
    Gimp.Selection.none(image)
    if area is not None:
        channel = Gimp.Channel.new(image, "Area", image.get_width(), image.get_height(), 0, Gegl.Color.new("black"))
        image.insert_channel(channel, None, 0)
        channel.set_visible(False)
        buffer = channel.get_buffer()
        buffer.set(Gegl.Rectangle.new(0, 0, area.width, area.height), _own_curve(channel), area.levels())
        buffer.flush()
        channel.update(0, 0, area.width, area.height)
        image.select_item(Gimp.ChannelOps.REPLACE, channel)
        image.remove_channel(channel)


def _own_curve(channel: Gimp.Channel) -> str:
    """GIMP takes a channel's stored numbers for the selection, whatever its curve."""
    return str(Babl.format_get_encoding(channel.get_format()).split()[0] + " u8")


def _levels(channel: Gimp.Channel, wanted: str = _LEVELS) -> bytes:
    buffer = channel.get_buffer()
    return bytes(buffer.get(buffer.get_extent(), 1, wanted, Gegl.AbyssPolicy.NONE))
