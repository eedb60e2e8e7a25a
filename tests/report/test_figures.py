import itertools
import json

import numpy as np
import pytest
from landscape import landforms, saved
from matplotlib.path import Path as Outline
from PIL import Image

import seisviz
from seisviz.cli.main import main
from seisviz.report.job import Job
from seisviz.report.request import Request
from seisviz.scene.figure_style import PAPERS
from seisviz.scene.page import typesetting
from seisviz.workspace.kinds.lines import with_line
from seisviz.workspace.plan import Plan


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    return saved(landforms(), tmp_path_factory.mktemp("report") / "landforms.sgy")


@pytest.fixture(scope="module")
def volume(cube):
    return seisviz.open(cube)


@pytest.fixture(scope="module")
def horizons(volume):
    names = "Top Chalk", "Base Chalk", "WWW Mid Miocene"
    return [
        seisviz.Horizon(np.full(volume.shape[:2], 70.0 + 3 * n), volume.geometry, name)
        for n, name in enumerate(names)
    ]


def job_for(source, **options):
    return Request.from_keywords(options).job(source, print, print)


def texts(page):
    return [text for axes in page.figure.axes for text in axes.texts]


def words(page):
    return " ".join(text.get_text() for text in texts(page))


def drawn_outline(text):
    """As Matplotlib lays it out, which owes nothing to the figure's own measuring."""
    angle = text.get_rotation()
    text.set_rotation(0)
    box, anchor = text.get_window_extent().padded(-1), text.get_transform().transform(text.get_position())
    text.set_rotation(angle)
    corners = (box.corners()[[0, 1, 3, 2, 0]] - anchor) @ (1, 1j) * np.exp(1j * np.radians(angle))
    return Outline(np.column_stack([corners.real, corners.imag]) + anchor)


@typesetting()
def assert_legible(page):
    outlines = [(text.get_text(), drawn_outline(text)) for text in texts(page)]
    assert not [
        (a, b)
        for (a, first), (b, second) in itertools.combinations(outlines, 2)
        if first.intersects_path(second)
    ]
    for text, (said, outline) in zip(texts(page), outlines, strict=True):
        assert all(text.axes.bbox.padded(2 * page.ratio).contains(*corner) for corner in outline.vertices), (
            said
        )


@pytest.mark.parametrize("size", [*PAPERS, "200x200", "2000x300"])
def test_no_label_overlaps_another_or_is_cut_off(volume, horizons, size):
    dress = {"title": "A long title, WHICH WILL HAVE TO WRAP on the narrow pages", "caption": True}
    for view, compare in [
        ("z", False),
        ("inline", "strike"),
        ("z", "dip"),
        ("chair", False),
        ("rose", False),
    ]:
        job = job_for(
            volume, preset="shape", view=view, size=size, horizons=horizons, compare=compare, **dress
        )
        assert_legible(next(Job(job.plan, job.view, job.style.reduced(900, 900), job.compare).pages()))


def test_resolution_sharpens_a_figure_and_leaves_its_layout(volume):
    coarse, fine = (seisviz.render(volume, view="z", size="17x11cm", dpi=dpi) for dpi in (100, 300))
    assert (coarse.size, fine.size, fine.info["dpi"]) == ((669, 433), (2008, 1299), (300, 300))
    small = [
        np.asarray(each.convert("L").resize((84, 54), Image.Resampling.BOX), float) for each in (coarse, fine)
    ]
    assert np.abs(small[0] - small[1]).mean() < 3
    page = next(job_for(volume, view="z", size="17x11cm", text_size=9).pages())
    assert page.figure.get_size_inches() * 2.54 == pytest.approx((17, 11), abs=0.01)
    assert next(text for text in texts(page) if text.get_text() == "X (m)").get_size() == pytest.approx(9)


def test_a_figure_says_what_it_shows(volume, horizons):
    job = job_for(
        volume, preset="curvature", settings={"wavelength": 300}, horizons=horizons, caption=True, at=60
    )
    said = words(next(job.pages()))
    for part in (
        "Inline 43",
        "Crossline",
        "Time slice 60 ms",
        "Top Chalk",
        "landforms.sgy",
        "wavelength=300",
    ):
        assert part in said
    plan = Plan(job.plan.survey, with_line(job.plan.workspace, [(5, 5), (70, 90)], "Tie line"))
    section, on_map = (words(next(Job(plan, view, job.style).pages())) for view in ("section", "z"))
    assert [section.count(each.name) for each in horizons] == [2, 2, 2]  # on the line, and in the legend
    assert "Tie line" in section and "Tie line" in on_map


def test_a_comparison_names_what_differs(volume):
    job = job_for(volume, preset="curvature", settings={"wavelength": 300}, compare="curvature", view="z")
    said = words(next(job.pages()))
    assert "(a) wavelength=" in said and "(b) wavelength=300" in said


def test_the_function_draws_what_the_command_does(cube, volume, tmp_path):
    assert main(f"render {cube} {tmp_path}/a.png --preset dip --view z --at 60 --size 500x400".split()) == 0
    image = seisviz.render(volume, preset="dip", view="z", at=60, size=(500, 400))
    assert np.array_equal(image, Image.open(tmp_path / "a.png").convert("RGB")) and image._repr_png_()


def test_an_attribute_in_memory_is_drawn_as_itself():
    k1 = seisviz.attribute(landforms(), "k1")
    said = words(next(job_for(k1, view="z").pages()))
    assert "k1 (1/km)" in said and "Coherence" not in said


def test_each_frame_of_a_sweep_is_the_figure_of_its_slice(volume):
    options = {"preset": "amplitude", "size": "400x300"}
    frames = seisviz.render(volume, sweep="inline", between=(12, 10), frames=9, **options)
    assert len(frames) == 3
    for frame, inline in zip(frames, (12, 11, 10), strict=True):
        assert np.array_equal(frame, seisviz.render(volume, view="inline", at=inline, **options))


def test_a_wavelength_sweep_doubles_and_holds_still(volume):
    pages = list(
        job_for(
            volume, preset="curvature", view="z", sweep="wavelength", between=(150, 600), frames=3
        ).pages()
    )
    assert all(
        f"Wavelength {metres} m" in words(page) for page, metres in zip(pages, (150, 300, 600), strict=True)
    )
    assert len({page.figure.axes[-2].bbox.bounds for page in pages}) == 1
    assert not np.array_equal(pages[0].pixels()[300:700], pages[2].pixels()[300:700])


def test_strata_follow_the_reflectors_where_time_slices_cut_them(volume):
    job = job_for(volume, preset="amplitude", sweep="strata", between=(80, 110), frames=2)
    for frame in job.sweep.frames_of(job.plan, lambda _: None):
        horizon = Plan(job.plan.survey, frame.workspace).face("strata").surface()
        level = volume[:, :, volume.geometry.z.nearest(np.nanmedian(horizon.z))]
        assert np.nanstd(seisviz.extract(volume, horizon)) < 0.5 * level.std()
    assert "reflector at about 80 ms" in words(next(job.pages()))


@pytest.mark.parametrize("suffix", [".gif", ".webp"])
def test_the_command_writes_an_animation(cube, tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    assert (
        main(f"render {cube} {path} --preset amplitude --sweep z --frames 3 --fps 2 --size 300x300".split())
        == 0
    )
    with Image.open(path) as animation:
        animation.load()
        assert (animation.n_frames, animation.size, animation.info["duration"]) == (3, (300, 300), 500)


@pytest.mark.parametrize(
    ("options", "cure"),
    [
        ({"sweep": "wavelenght", "preset": "shape"}, "Did you mean 'wavelength'"),
        ({"sweep": "z", "view": "inline"}, "would not change"),
        ({"sweep": "z", "between": (0, 1e5)}, "two values from"),
        ({"sweep": "z", "between": 5}, "two values from"),
        ({"sweep": "z", "frames": 10**6}, "2 to 1000"),
        ({"sweep": "z", "size": "8000x8000"}, "at most 6 frames"),
        ({"frames": 3}, "Only a sweep"),
        ({"compare": True}, "Nothing is pinned"),
        ({"settings": {"window_samples": 4}}, "odd number"),
        ({"size": "page", "dpi": 1200}, "8192"),
        ({"text_size": 0}, "4 to 36"),
        ({"titel": "a"}, "Did you mean 'title'"),
        ({"domain": "depth"}, "already open"),
        ({"horizons": [3]}, "Expected a horizon"),
    ],
)
def test_a_mistake_names_its_cure(volume, options, cure):
    with pytest.raises(seisviz.SeisvizError, match=cure):
        seisviz.render(volume, **options)


def test_lineaments_carry_the_projection_to_geojson(cube, tmp_path):
    lines = seisviz.find_lineaments(seisviz.open(cube, epsg=23031), 96, kind="valley")
    seisviz.export(lines, tmp_path / "a.geojson")
    assert json.loads((tmp_path / "a.geojson").read_text())["crs"]["properties"]["name"].endswith(
        "EPSG::23031"
    )


def test_faults_and_wells_are_drawn_from_objects_and_from_files(cube, volume, tmp_path):
    corners = [(20, 50, 20), (70, 50, 20), (70, 62, 170), (20, 62, 170)]
    fault = seisviz.Fault(corners, [(0, 1, 2), (0, 2, 3)], volume.geometry, "Boundary")
    seisviz.export([fault], tmp_path / "a.ts")
    x, y = volume.geometry.to_map(42, 30)
    (tmp_path / "heads.csv").write_text(f"well,x,y,kb\nA-1,{x},{y},0\n")
    (tmp_path / "shots.csv").write_text("well,md,twt (ms)\nA-1,0,0\nA-1,300,180\n")
    files = [tmp_path / "heads.csv", tmp_path / "shots.csv"]
    options = {"preset": "amplitude", "view": "inline", "size": "600x400"}
    plain = np.asarray(seisviz.render(volume, **options), int)
    faulted = np.asarray(seisviz.render(volume, faults=[fault], **options), int)
    assert np.ptp(plain[60:250], axis=2).max() < 40 and (np.ptp(faulted[60:250], axis=2) > 100).sum() > 100
    assert "A-1" in words(next(job_for(volume, wells=seisviz.open_well(files, volume), **options).pages()))
    command = f"render {cube} {tmp_path}/a.png --preset amplitude --view inline --size 600x400"
    command += f" --faults {tmp_path}/a.ts"
    assert main([*command.split(), "--well", str(files[0]), "--well", str(files[1])]) == 0
    from_objects = seisviz.render(volume, faults=fault, wells=[seisviz.open_well(files, volume)], **options)
    assert np.abs(np.asarray(Image.open(tmp_path / "a.png").convert("RGB"), int) - from_objects).mean() < 0.2
