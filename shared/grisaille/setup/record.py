"""What an install added, so that an uninstall can remove exactly that."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .editors import Editor
from .system import SetupError, System

FORMAT = 1


@dataclass
class Record:
    owned: list[str] = field(default_factory=list)  # files and whole folders
    made_folders: list[str] = field(default_factory=list)  # removed only if empty
    kritarcs: dict[str, dict[str, str]] = field(default_factory=dict)  # by path: how to undo the edit
    editors: list[dict[str, str | None]] = field(default_factory=list)

    @staticmethod
    def path(system: System) -> Path:
        return system.own_folder / "installed.json"

    @classmethod
    def load(cls, system: System) -> Record:
        path = cls.path(system)
        if not path.is_file():
            return cls()
        try:
            stored = json.loads(path.read_bytes())
            if stored.pop("format") > FORMAT:
                raise SetupError(f"{path} was written by a newer Grisaille: use that version.")
            return cls(**stored)
        except (ValueError, KeyError, TypeError, AttributeError):
            raise SetupError(f"{path} is damaged: delete it, then install Grisaille again.") from None

    def as_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=2).encode()

    def add_editor(self, editor: Editor) -> None:
        described = {name: value and str(value) for name, value in asdict(editor).items() if name != "command"}
        self.editors = [*(known for known in self.editors if known["folder"] != described["folder"]), described]

    def known_editors(self) -> list[Editor]:
        def path(text: str | None) -> Path | None:
            return Path(text) if text else None

        return [
            Editor(
                str(one["name"]),
                Path(str(one["folder"])),
                path(one["kritarc"]),
                path(one["runner_folder"]),
                one["flatpak"],
            )
            for one in self.editors
        ]
