"""Does what a plug-in does with the bridge in its `lib` folder: as_an_editor.py LIB FOLDER [stay]

FOLDER has the picture, and gets its gray by every method. With `stay`, the worker runs on until a file `leave` appears.
"""

import sys
import time
from pathlib import Path


def main(library, folder, stays=False):
    sys.path.insert(0, library)
    from grisaille import catalog
    from grisaille.bridge.engine import Engine
    from grisaille.bridge.layers import RemoteLayer, Still
    from grisaille.bridge.protocol import Layout
    from grisaille.bridge.recipe import Recipe
    from grisaille.bridge.steps import finish

    folder = Path(folder)
    with Engine() as engine:
        layer = RemoteLayer(engine, Still(96, 64, Layout("u1", "RGB"), (folder / "picture").read_bytes()))

        def convert_by_all():
            for method in catalog.METHODS:
                (gray,) = finish(layer.convert(Recipe(method, method.defaults()), Layout("u1", "Y")))
                (folder / method.id).write_bytes(gray)

        convert_by_all()
        if stays:
            (folder / "ready").touch()
            while not (folder / "leave").exists():
                time.sleep(0.1)
            convert_by_all()


if __name__ == "__main__":
    main(*sys.argv[1:])
