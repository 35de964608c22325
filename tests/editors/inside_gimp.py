"""Runs inside GIMP. Images and layers are passed by their ids."""

import importlib.util
import time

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
    layer = Gimp.Layer.get_by_id(layer)
    buffer = layer.get_buffer()
    buffer.set(buffer.get_extent(), given, pixels)
    buffer.flush()
    layer.update(0, 0, layer.get_width(), layer.get_height())


def add_group(image):
    image = Gimp.Image.get_by_id(image)
    group = Gimp.GroupLayer.new(image, "Group")
    image.insert_layer(group, None, 0)
    return group.get_id()


def add_mask(layer):
    layer = Gimp.Layer.get_by_id(layer)
    layer.add_mask(layer.create_mask(Gimp.AddMaskType.WHITE))
    return layer.get_mask().get_id()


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


def load(path):
    return Gimp.file_load(Gimp.RunMode.NONINTERACTIVE, Gio.File.new_for_path(path)).get_id()


def save(image, path):
    return Gimp.file_save(Gimp.RunMode.NONINTERACTIVE, _image(image), Gio.File.new_for_path(path), None)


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
