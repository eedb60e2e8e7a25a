import numpy as np
import pytest
from faulted import Slip, faulted

import seisviz
from seisviz.cli.main import main


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    made = faulted(3, (36, 40, 64), [Slip((18, 20, 32), 80, 75, 6)], signal_to_noise=8)
    path = tmp_path_factory.mktemp("cube") / "faulted.sgy"
    seisviz.export(made.volume(origin=(5e5, 6e6)), path)
    return made, str(path)


@pytest.mark.parametrize("flags", [[], ["--no-faults", "--format", "charisma"]])
def test_a_stack_of_horizons_follows_the_beds_from_the_top_down(cube, tmp_path, flags):
    made, path = cube
    assert main(["horizons", path, str(tmp_path / "new" / "stack"), "--count", "4", *flags]) == 0
    files = sorted((tmp_path / "new" / "stack").iterdir())
    stack = np.array([seisviz.open_horizon(file, seisviz.open(path)) for file in files]) / 10
    assert len(files) == 4 and not (np.diff(stack, axis=0) <= 0).any()
    for samples in stack[1:3]:
        ages = np.take_along_axis(made.age, np.rint(samples).astype(int)[..., None], axis=2)
        assert np.mean(np.abs(ages - np.median(ages)) < 2) > 0.9


def test_mistakes_are_named_before_the_work_starts(cube, tmp_path, capsys):
    (taken := tmp_path / "horizon-02.txt").write_text("mine")
    for words, cause in [
        ([tmp_path, "--count", "0"], "from 1 to 1000"),
        ([tmp_path, "--format", "shp"], "zmap"),
        ([tmp_path], "--overwrite"),
        ([tmp_path, "--overwrite", "--horizon", taken], "is a source"),
        ([taken], "is a file"),
    ]:
        assert main(["horizons", cube[1], *map(str, words)]) == 2
        assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [taken] and taken.read_text() == "mine"
