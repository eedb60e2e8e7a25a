"""Zarr, ready for use. It is slow to import, so take it from here inside the functions that need it."""

import asyncio
import sys

import zarr
from zarr.core.sync import sync

__all__ = ["zarr"]

_PULSE_SECONDS = 0.1


def _pulse() -> None:
    asyncio.get_running_loop().call_later(_PULSE_SECONDS, _pulse)


async def _keep_awake() -> None:
    _pulse()


# Under Wine, Zarr's event loop misses a wake-up in about one opening of a hundred, and would sleep for ever.
if sys.platform == "win32":
    sync(_keep_awake())
