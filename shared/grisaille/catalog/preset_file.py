"""The file that holds a user's presets. It may have been edited by hand, and is never written over unread."""

from __future__ import annotations

import json
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator

from ..disk.atomic_write import atomic_write, one_at_a_time
from ..disk.causes import cause

FORMAT = 1


class _Twice(Exception):
    pass


def read(path: Path) -> dict[str, Any]:
    """Returns each entry as it is stored, by its name. Raises ValueError with the cause."""
    try:
        content = path.read_bytes()
        stored = json.loads(content, object_pairs_hook=_once_each) if content.strip() else {}
        version = float(stored.get("format", FORMAT))
        if version <= FORMAT and ("presets" in stored or stored.keys() <= {"format"}):
            return dict(stored.get("presets", {}).items())
        reason = "a newer Grisaille has saved them, so install that" if version > FORMAT else "it has no “presets”"
    except FileNotFoundError:
        return {}
    except OSError as error:
        reason = cause(error, path)
    except json.JSONDecodeError as error:
        reason = f"a comma, a quotation mark or a brace is wrong near line {error.lineno}, column {error.colno}"
    except UnicodeDecodeError:
        reason = "it is not saved as UTF-8"
    except _Twice as error:
        reason = f"“{error}” is there twice"
    except (ValueError, TypeError, AttributeError, RecursionError, OverflowError):
        reason = 'it should look like {"format": 1, "presets": {…}}'
    raise ValueError(f"your presets in {path} cannot be read: {reason}. Mend that file, or move it away")


@contextmanager
def editing(path: Path) -> Iterator[dict[str, Any]]:
    """Yields the entries, and writes them back. Another program that does the same waits its turn."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with one_at_a_time(path):
            entries = read(path)
            yield entries
            text = json.dumps({"format": FORMAT, "presets": entries}, indent=2, ensure_ascii=False)
            with atomic_write(path) as unfinished:
                unfinished.write_text(text, encoding="utf-8", errors="backslashreplace")
    except OSError:
        raise ValueError(f"the preset was not saved, because {path} cannot be written") from None


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen = set()
    for key, _ in pairs:
        if key.casefold() in seen:
            raise _Twice(key)
        seen.add(key.casefold())
    return dict(pairs)
