import ctypes
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Compiled kernels and the demo survey are kept between runs, apart from the user's own cache.
os.environ.setdefault("SEISVIZ_CACHE", str(Path(tempfile.gettempdir()) / "seisviz-test-cache"))


@pytest.fixture(autouse=True, scope="session")
def private_screen():
    """For each of pytest-xdist's workers, so that their windows do not compete for the keyboard."""
    if "PYTEST_XDIST_WORKER" in os.environ and shutil.which("Xvfb"):
        command = ["Xvfb", "-displayfd", "1", "-screen", "0", "3000x1800x24", "-terminate"]
        server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        with server.stdout as said:
            os.environ["DISPLAY"] = f":{said.readline().strip()}"
        # This connection is never closed, so the server lasts exactly as long as the worker.
        ctypes.CDLL("libX11.so.6").XOpenDisplay(None)


@pytest.fixture(autouse=True, scope="session")
def steady_zarr():
    """Before any test uses Zarr by itself."""
    import seisviz.formats.zarr_library  # noqa: F401


@pytest.fixture(autouse=True)
def private_settings(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SEISVIZ_SETTINGS", str(tmp_path_factory.mktemp("settings")))


@pytest.fixture(autouse=True)
def restored_budget():
    from seisviz.engine.budget import budget
    from seisviz.survey.disk_cache import DEFAULT_CACHE_LIMIT, allowance

    memory, threads = budget.memory, budget.thread_limit
    yield
    budget.set(memory, threads)
    allowance.set_limit(DEFAULT_CACHE_LIMIT)
    allowance.keeps_results = False


@pytest.fixture(scope="session")
def real_data():
    """The folder of third-party sample files, which is not part of the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the third-party sample files are not beside this checkout")
    return SHARED / "data"
