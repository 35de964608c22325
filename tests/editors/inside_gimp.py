"""Runs inside GIMP. Images and layers are passed by their ids."""

import importlib.util
import sys
import time
import zlib
from pathlib import Path

import agent
from gi.repository import Babl, Gegl, Gimp, Gio

NOTHING_OUTSIDE = Gegl.AbyssPolicy.NONE


def serve():
    Gegl.init(None)
    Gimp.get_plug_in().set_pdb_error_handler(Gimp.PDBErrorHandler.PLUGIN)
    while True:
        agent.answer_call(globals())
        time.sleep(0.005)


def version_and_numpy():
    return Gimp.version(), importlib.util.find_spec("numpy") is not None


def new_image(width, height, precision="U8_NON_LINEAR", is_wide_gamut=False):
    image = Gimp.Image.new_with_precision(width, height, Gimp.ImageBaseType.RGB, getattr(Gimp.Precision, precision))
    if is_wide_gamut:
        image.set_color_profile(Gimp.ColorProfile.new_rgb_adobe())
    return image.get_id()


def add_layer(image, pixels, width, height, given="R'G'B' u8", offsets=(0, 0), name="Picture"):
    image = Gimp.Image.get_by_id(image)
    kind = Gimp.ImageType.RGBA_IMAGE if "A" in given else Gimp.ImageType.RGB_IMAGE
    layer = Gimp.Layer.new(image, name, width, height, kind, 100, Gimp.LayerMode.NORMAL)
    image.insert_layer(layer, None, 0)
    layer.set_offsets(*offsets)
    set_pixels(layer.get_id(), pixels, given)
    return layer.get_id()


def set_pixels(layer, pixels, given="R'G'B' u8"):
    layer = Gimp.Drawable.get_by_id(layer)
    buffer = layer.get_buffer()
    buffer.set(buffer.get_extent(), given, pixels)
    buffer.flush()
    layer.update(0, 0, layer.get_width(), layer.get_height())


def add_group(image, *members, name="Group"):
    """The members are listed from the bottom up."""
    image = Gimp.Image.get_by_id(image)
    group = Gimp.GroupLayer.new(image, name)
    image.insert_layer(group, None, 0)
    for member in members:
        image.reorder_item(Gimp.Layer.get_by_id(member), group, 0)
    return group.get_id()


def add_mask(layer, levels=None):
    layer = Gimp.Layer.get_by_id(layer)
    layer.add_mask(layer.create_mask(Gimp.AddMaskType.WHITE))
    if levels is not None:
        set_pixels(layer.get_mask().get_id(), levels, "Y u8")
    return layer.get_mask().get_id()


def edit_mask(mask):
    """As a click on its thumbnail does."""
    Gimp.Layer.from_mask(Gimp.LayerMask.get_by_id(mask)).set_edit_mask(True)


def add_text(image, words, color, height, offsets):
    font = Gimp.Font.get_by_name("Sans-serif Bold")
    layer = Gimp.TextLayer.new(_image(image), words, font, height, Gimp.Unit.pixel())
    _image(image).insert_layer(layer, None, 0)
    layer.set_color(Gegl.Color.new(color))
    layer.set_offsets(*offsets)
    return layer.get_id()


def add_live_filter(layer, operation):
    layer = Gimp.Layer.get_by_id(layer)
    layer.append_filter(Gimp.DrawableFilter.new(layer, operation, operation))


def blend(layer, mode="NORMAL", opacity=100):
    Gimp.Layer.get_by_id(layer).set_mode(getattr(Gimp.LayerMode, mode))
    Gimp.Layer.get_by_id(layer).set_opacity(opacity)


def float_selection(layer, shift):
    layer = Gimp.Layer.get_by_id(layer)
    return Gimp.Selection.float(layer.get_image(), [layer], *shift).get_id()


def add_visible_channel(image):
    channel = Gimp.Channel.new(_image(image), "Tint", *size(image), 50, Gegl.Color.new("red"))
    _image(image).insert_channel(channel, None, 0)
    channel.set_visible(True)
    return channel.get_id()


def set_visible(item, is_visible):
    Gimp.Item.get_by_id(item).set_visible(is_visible)


def select_layers(image, layers):
    _image(image).set_selected_layers([Gimp.Layer.get_by_id(layer) for layer in layers])


def canvas(image, wanted="R'G'B'A u8"):
    """What the image shows, in sRGB."""
    visible = Gimp.Layer.new_from_visible(_image(image), _image(image), "Canvas")
    if visible.is_indexed():
        visible.delete()
        copy = _image(image).duplicate()
        copy.convert_rgb()
        shown = canvas(copy.get_id(), wanted)
        copy.delete()
        return shown
    shown = pixels(visible.get_id(), wanted)
    visible.delete()
    return shown


def outline(image):
    """Every layer, from the top down and inside groups too, with all that a filter could do to it."""

    def described(layers):
        for layer in layers:
            yield {
                "id": layer.get_id(),
                "name": layer.get_name(),
                "parent": layer.get_parent() and layer.get_parent().get_name(),
                "is_visible": layer.get_visible(),
                "is_text": layer.is_text_layer(),
                "is_indexed": layer.is_indexed(),
                "has_mask": layer.get_mask() is not None,
                "filters": len(layer.get_filters()),
                "checksum": None if layer.is_group() else zlib.crc32(pixels(layer.get_id(), "R'G'B'A float")),
            }
            if layer.is_group():
                yield from described(layer.get_children())

    return list(described(_image(image).get_layers()))


def is_dirty(image):
    return _image(image).is_dirty()


def count_images():
    return len(Gimp.get_images())


def pixels(layer, wanted=None):
    """In sRGB if a format is named, and else as stored."""
    buffer = Gimp.Drawable.get_by_id(layer).get_buffer()
    return buffer.get(buffer.get_extent(), 1, wanted, NOTHING_OUTSIDE)


def layers(image):
    return [(layer.get_id(), layer.get_name(), layer.get_offsets()[1:]) for layer in _image(image).get_layers()]


def size(image):
    return _image(image).get_width(), _image(image).get_height()


def select_rectangle(image, box, feather=0):
    """Returns the selection's bytes."""
    _image(image).select_rectangle(Gimp.ChannelOps.REPLACE, *box)
    if feather:
        Gimp.Selection.feather(_image(image), feather)
    return pixels(_image(image).get_selection().get_id(), "Y u8")


def lock(layer):
    Gimp.Layer.get_by_id(layer).set_lock_content(True)


def make_indexed(image):
    _image(image).convert_indexed(Gimp.ConvertDitherType.NONE, Gimp.ConvertPaletteType.GENERATE, 16, False, False, "")


def convert_precision(image, precision):
    _image(image).convert_precision(getattr(Gimp.Precision, precision))


def make_gray(image):
    _image(image).convert_grayscale()


def set_colors(foreground, background):
    Gimp.context_set_foreground(Gegl.Color.new(foreground))
    Gimp.context_set_background(Gegl.Color.new(background))


def run(name, image=None, drawables=(), mode="NONINTERACTIVE", **arguments):
    """Raises with GIMP's message if the procedure fails. Returns the id of the image that it returns, if any."""
    procedure = Gimp.get_pdb().lookup_procedure(name)
    config = procedure.create_config()
    config.set_property("run-mode", getattr(Gimp.RunMode, mode))
    if image is not None:
        config.set_property("image", _image(image))
        config.set_core_object_array("drawables", [Gimp.Drawable.get_by_id(drawable) for drawable in drawables])
    for argument, value in arguments.items():
        config.set_property(argument.replace("_", "-"), value)
    result = procedure.run(config)
    if result.index(0) != Gimp.PDBStatusType.SUCCESS:
        raise RuntimeError(Gimp.get_pdb().get_last_error())
    return result.index(1).get_id() if result.length() > 1 else None


def described(name):
    procedure = Gimp.get_pdb().lookup_procedure(name)
    return procedure.get_menu_paths(), [argument.name for argument in procedure.get_arguments()]


def label(name):
    return Gimp.get_pdb().lookup_procedure(name).get_menu_label()


def run_script_fu(script):
    run("plug-in-script-fu-eval", script=script)


def load(path):
    return Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(path)).get_id()


def save(image, path):
    return Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, _image(image), Gio.File.new_for_path(path), None)


def remove_layer(layer):
    layer = Gimp.Layer.get_by_id(layer)
    layer.get_image().remove_layer(layer)


def record(layer):
    return bytes(Gimp.Layer.get_by_id(layer).get_parasite("grisaille-gray-layer").get_data())


def paint(layer, color, points):
    Gimp.context_set_foreground(Gegl.Color.new(color))
    Gimp.context_set_brush_size(14)
    Gimp.pencil(Gimp.Drawable.get_by_id(layer), points)
    Gimp.displays_flush()


def call_image(image, function, *arguments):
    getattr(_image(image), function)(*arguments)
    Gimp.displays_flush()


def selected_names(image):
    return [layer.get_name() for layer in _image(image).get_selected_layers()]


def color_layers(image):
    """The size and the RGBA bytes of each layer that Grisaille has not made."""
    layers = [layer for layer in _leaves(_image(image)) if "(" not in layer.get_name()]
    return {one.get_name(): ((one.get_width(), one.get_height()), pixels(one.get_id(), "R'G'B'A u8")) for one in layers}


def canvas_without_grays(image, replaced, shown):
    """What a copy shows, in which these color layers have other pixels, and those are visible."""
    copy = _image(image).duplicate()
    for layer in _leaves(copy):
        if "(" in layer.get_name() or layer.get_name() in shown:
            layer.set_visible(layer.get_name() in shown)
        if layer.get_name() in replaced:
            set_pixels(layer.get_id(), replaced[layer.get_name()], "R'G'B'A u8")
    pixels = canvas(copy.get_id())
    copy.delete()
    return pixels


def _leaves(parent):
    layers = parent.get_layers() if isinstance(parent, Gimp.Image) else parent.get_children()
    return [leaf for layer in layers for leaf in (_leaves(layer) if layer.is_group() else [layer])]


def select_nothing(image):
    Gimp.Selection.none(_image(image))


def selection(image):
    return pixels(_image(image).get_selection().get_id(), "Y u8")


def show(image):
    _image(image).clean_all()
    display = Gimp.Display.new(_image(image))
    Gimp.displays_flush()
    return display.get_id()


def hide(display):
    Gimp.Display.get_by_id(display).delete()


def delete(image):
    _image(image).delete()


def seconds_to_read_and_write(layer):
    """What any plug-in pays: the pixels out, and the same pixels back as an undo step."""
    start, layer = time.perf_counter(), Gimp.Layer.get_by_id(layer)
    stored, buffer, shadow = Babl.get_name(layer.get_format()), layer.get_buffer(), layer.get_shadow_buffer()
    shadow.set(buffer.get_extent(), stored, buffer.get(buffer.get_extent(), 1, stored, NOTHING_OUTSIDE))
    shadow.flush()
    layer.merge_shadow(True)
    return time.perf_counter() - start


def _image(image):
    return Gimp.Image.get_by_id(image)


def facts_as_a_link_layer(image_id):
    """GIMP 3.0 has no link layers, so its plain ones are given the one method that tells them in 3.2."""
    (starter,) = Path(Gimp.directory()).glob("plug-ins/*/grisaille-filters.py")
    sys.path[:0] = [str(starter.parent), str(starter.with_name("lib"))]
    from grisaille_gimp.target import Target

    image, Gimp.Layer.is_rasterized = Gimp.Image.get_by_id(image_id), lambda layer: False
    try:
        facts = Target(image, image.get_layers(), "layers").facts().scopes["layers"]
    finally:
        del Gimp.Layer.is_rasterized
    return facts.obstacle, facts.replace_refusal
