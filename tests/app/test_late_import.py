import subprocess
import sys

from seisviz_app.late_import import deferred


def test_a_deferred_module_loads_when_first_used_and_not_before(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("ANSWER = 42")
    monkeypatch.syspath_prepend(tmp_path)
    with deferred("slow_to_load"):
        import slow_to_load
    assert "slow_to_load" not in sys.modules
    assert slow_to_load.ANSWER == sys.modules.pop("slow_to_load").ANSWER == 42


def test_the_window_and_its_features_load_no_slow_library():
    """Each of these would add a good part of a second to every launch."""
    code = (
        "import sys, seisviz_app.window, seisviz_app.features as features;"
        "from seisviz.workspace.discovery import declared; declared(features.__name__, 'FEATURES');"
        "print(*{'scipy', 'numba', 'skimage', 'pandas', 'zarr', 'dask', 'lasio'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""
