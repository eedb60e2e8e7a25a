"""What the app remembers between runs, apart from workspaces and presets."""

from typing import Any

from PySide6.QtCore import QSettings

from seisviz.engine.budget import MOST_THREADS, SMALLEST_MEMORY, budget
from seisviz.survey.disk_cache import DEFAULT_CACHE_LIMIT, allowance
from seisviz.survey.files import settings_folder

_VERSION = 1
_MOST_RECENT = 10


class Preferences:
    def __init__(self) -> None:
        self._store = QSettings(str(settings_folder() / "preferences.ini"), QSettings.Format.IniFormat)

    def get(self, name: str, default: Any) -> Any:
        """Of the type of `default`, which also stands in for a damaged value."""
        value = self._store.value(name, default)
        if isinstance(default, bool):
            return str(value).lower() == "true"
        try:
            return type(default)(value)
        except (TypeError, ValueError):
            return default

    def set(self, name: str, value: Any) -> None:
        self._store.setValue("version", _VERSION)
        self._store.setValue(name, value)

    def save(self) -> None:
        self._store.sync()

    @property
    def recent(self) -> list[str]:
        return [path for place in range(_MOST_RECENT) if (path := self.get(f"recent/{place}", ""))]

    def add_recent(self, path: str) -> None:
        for place, each in enumerate(list(dict.fromkeys([path, *self.recent]))[:_MOST_RECENT]):
            self.set(f"recent/{place}", each)

    @property
    def brick_limit(self) -> int:
        return max(self.get("brick_limit", DEFAULT_CACHE_LIMIT), 0)

    def apply_budget(self) -> None:
        memory, threads = self.get("memory", budget.memory), self.get("threads", budget.thread_limit)
        budget.set(max(memory, SMALLEST_MEMORY), min(max(threads, 1), MOST_THREADS))
        allowance.set_limit(self.brick_limit)
        allowance.keeps_results = True
