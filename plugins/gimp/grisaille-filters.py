#!/usr/bin/env python3
"""What GIMP starts. The installer puts the catalog and the bridge in `lib`, beside this file."""

import sys
import traceback
from pathlib import Path

HERE = Path(__file__).resolve().parent
LOG = HERE / "last-error.log"  # GIMP shows nothing when a plug-in fails to load; `grisaille doctor` shows this

sys.path[:0] = [str(HERE), str(HERE / "lib")]
try:
    from grisaille_gimp.procedures import main
except Exception:
    LOG.write_text(traceback.format_exc(), encoding="utf-8")
    raise
if LOG.exists():
    LOG.unlink()
main()
