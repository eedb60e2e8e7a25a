import importlib.util
import sys

import pytest

from seisviz.simd import compiler

SOURCE = "from seisviz.simd.compiler import kernel\n@kernel\ndef scaled(x):\n    return {} * x\n"


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Imports a one-kernel module anew, as another run of the program would."""
    monkeypatch.setenv("SEISVIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def load(factor=2):
        (tmp_path / "scaling.py").write_text(SOURCE.format(factor))
        compiler._fingerprint.cache_clear()
        spec = importlib.util.spec_from_file_location("scaling", tmp_path / "scaling.py")
        monkeypatch.setitem(sys.modules, "scaling", importlib.util.module_from_spec(spec))
        spec.loader.exec_module(sys.modules["scaling"])
        return sys.modules["scaling"].scaled

    return load


def test_a_second_run_loads_from_the_users_cache_until_the_source_changes(fresh_kernel, tmp_path):
    assert fresh_kernel()(4) == 8
    again = fresh_kernel()
    assert again(4) == 8 and again.stats.cache_hits
    assert fresh_kernel(3)(4) == 12
    assert sorted(path.name for path in tmp_path.iterdir()) == ["cache", "scaling.py"]


@pytest.mark.parametrize("package", ["", "seisviz"])
def test_an_edit_to_an_imported_kernel_module_changes_the_fingerprint(tmp_path, monkeypatch, package):
    monkeypatch.setattr(compiler, "_LIBRARY", tmp_path)
    (tmp_path / "outer.py").write_text(f"from {package}.inner import step\n")
    fingerprints = set()
    for text in "step = 1", "step = 2":
        (tmp_path / "inner.py").write_text(text)
        compiler._fingerprint.cache_clear()
        fingerprints.add(compiler._fingerprint(tmp_path / "outer.py"))
    assert len(fingerprints) == 2


def test_an_unwritable_cache_is_no_error(fresh_kernel, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert fresh_kernel()(4) == 8


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(fresh_kernel, tmp_path, suffix):
    fresh_kernel()(4)
    next(tmp_path.rglob(f"*.{suffix}")).write_bytes(b"\x80cut short")
    assert fresh_kernel()(4) == 8
    again = fresh_kernel()
    assert again(4) == 8 and again.stats.cache_hits
