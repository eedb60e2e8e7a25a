import os
import tempfile
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"

# Compiled kernels and the demo survey are kept between runs, apart from the user's own cache.
os.environ.setdefault("SEISVIZ_CACHE", str(Path(tempfile.gettempdir()) / "seisviz-test-cache"))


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
