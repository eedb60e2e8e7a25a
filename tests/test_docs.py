"""The docs' examples run, their links lead somewhere, and their tables match the declarations."""

import re
import runpy
import shlex
from pathlib import Path

import numpy as np
import pytest

import seisviz
from seisviz.cli.main import main
from seisviz.demo.cached import demo_path
from seisviz.engine.graph import StepVolume

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def examples(page):
    return re.findall(
        r"^```(python|sh)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def run_examples(page):
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(compile(code, str(page), "exec"), names)
        else:
            for line in code.replace("\\\n", " ").splitlines():
                command, *arguments = shlex.split(line, comments=True)
                assert command == "seisviz" and main(arguments) == 0, line
    return names


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "demo.sgy").write_bytes(demo_path().read_bytes())
    monkeypatch.chdir(tmp_path)
    run_examples(page)
    assert (tmp_path / "demo.sgy").stat().st_size == demo_path().stat().st_size


def test_the_example_attribute_is_right():
    (declared,) = run_examples(ROOT / "docs" / "architecture.md")["ATTRIBUTES"]
    volume = seisviz.from_array(np.tile([3.0, -3.0], (2, 3, 10)))
    assert np.allclose(StepVolume(declared.build(volume, declared.settings({}))), 3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


def test_the_reference_tables_are_up_to_date():
    for path, text in runpy.run_path(str(ROOT / "docs" / "reference.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run docs/regenerate.py"
