"""Results that are designed once for a survey, whichever thread asks first."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from seisviz.survey.progress import check_cancelled

Result = TypeVar("Result")


class Memo:
    """Each result is made by the first thread to ask. The others wait, and take over if it gives up."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._entries: OrderedDict[Hashable, tuple[threading.Lock, list[Any]]] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Result]) -> Result:
        with self._lock:
            making, result = self._entries.setdefault(key, (threading.Lock(), []))
            self._entries.move_to_end(key)
            if len(self._entries) > self._size:
                self._entries.popitem(last=False)
        while not making.acquire(timeout=0.02):
            check_cancelled()
        try:
            if not result:
                result.append(make())
            return result[0]
        finally:
            making.release()
