"""The wheels of the Windows downloads, pinned by hash. To move to newer ones: python3 -m release.pins"""

from __future__ import annotations

import hashlib
import tempfile
from pathlib import Path

from release import CHECKOUT, parts


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        wanted = f"{CHECKOUT}[heic,pdf,video]", "distlib"
        wheels = parts.Store(Path(scratch)).wheel_files(parts.PYTHON_VERSION, *wanted)
        lines = (
            "{}=={} --hash=sha256:{}\n".format(
                *wheel.name.split("-")[:2], hashlib.sha256(wheel.read_bytes()).hexdigest()
            )
            for wheel in wheels
        )
        parts.PINS.write_text(
            f"# For Python {parts.PYTHON_VERSION} on 64-bit Windows. Written by release/pins.py.\n" + "".join(lines)
        )


if __name__ == "__main__":
    main()
