import subprocess
import sys
from dataclasses import replace

import imageio_ffmpeg
import pygame
import pytest
from PIL import Image, ImageChops

from shopweave_base.errors import InputError
from tests.visualizer.workshop import LAYOUT, workshop
from visualizer import playback
from visualizer.drawing.painter import Painter
from visualizer.window.state import Viewer

SMALL = (640, 480)


def flat_colours(image):
    """Those that cover a hundredth of it or more."""
    return {colour for count, colour in image.getcolors(1 << 20) if count > 640 * 480 / 100}


def window_at(time):
    viewer, surface = Viewer(workshop(), SMALL), pygame.Surface(SMALL, 0, 32)
    viewer.seek(time)
    Painter(viewer).draw(surface)
    return pygame.image.tobytes(surface, "RGB")


def test_a_snapshot_shows_the_moment_asked_for_or_else_the_middle(tmp_path):
    for asked, shown in ((4, 4), (7, 7), (None, 9.5)):
        playback.snapshot(workshop(), tmp_path / "a.png", asked, size=SMALL)
        assert Image.open(tmp_path / "a.png").tobytes() == window_at(shown) != window_at(0)


def test_a_layout_alone_can_be_photographed(tmp_path):
    playback.snapshot(LAYOUT, tmp_path / "floor.PNG")
    assert Image.open(tmp_path / "floor.PNG").size == (1280, 800)


def test_a_gif_has_the_length_asked_for_and_keeps_flat_colours(tmp_path):
    playback.record(workshop(), tmp_path / "run.gif", size=SMALL, start=4, end=8, seconds=0.2)
    with Image.open(tmp_path / "run.gif") as film:
        first = film.convert("RGB")
        film.seek(3)
        assert film.n_frames == 4
        assert ImageChops.difference(first, film.convert("RGB")).getbbox()
    drawn = flat_colours(Image.frombytes("RGB", SMALL, window_at(4)))
    assert len(drawn) > 2 and flat_colours(first) >= drawn


def test_an_mp4_can_be_read_back_also_at_an_odd_size(tmp_path):
    playback.record(workshop(), tmp_path / "run.mp4", size=(641, 481), seconds=0.1)
    reader = imageio_ffmpeg.read_frames(str(tmp_path / "run.mp4"))
    facts = next(reader)
    reader.close()
    assert (facts["size"], facts["duration"]) == (SMALL, 1.6)


def test_mp4_without_the_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    with pytest.raises(InputError, match=r"video"):
        playback.record(workshop(), tmp_path / "run.mp4")


@pytest.mark.parametrize(
    ("make", "name", "options", "message"),
    [
        (playback.snapshot, "a.jpg", {}, "end its name in .png"),
        (playback.snapshot, "a.png", {"at": 20}, "from 0 to 19"),
        (playback.snapshot, "a.png", {"at": float("nan")}, "from 0 to 19"),
        (playback.snapshot, "a.png", {"size": (10, 10)}, "between 640x480"),
        (playback.record, "a.avi", {}, ".gif or .mp4"),
        (playback.record, "a.gif", {"start": 9, "end": 3}, "before its start"),
        (playback.record, "a.gif", {"seconds": 0}, "give a length"),
        (playback.record, "a.gif", {"seconds": 600}, "too large"),
    ],
)
def test_what_cannot_be_made_is_refused_and_leaves_no_file(tmp_path, make, name, options, message):
    with pytest.raises(InputError, match=message):
        make(workshop(), tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []


def test_a_run_with_a_part_missing_is_refused_with_the_violation(tmp_path):
    result = workshop()
    with pytest.raises(InputError, match=r"cannot be played.*shopweave check"):
        playback.snapshot(replace(result, operations=result.operations[1:]), tmp_path / "a.png")


@pytest.mark.parametrize("driver", ["dummy", "offscreen", "no-such-driver"])
def test_a_driver_that_shows_nothing_is_no_display(monkeypatch, driver):
    monkeypatch.setenv("SDL_VIDEODRIVER", driver)
    assert not playback.has_display()


@pytest.mark.skipif(sys.platform != "linux", reason="DISPLAY is X11's")
def test_a_dead_display_is_no_display(monkeypatch, tmp_path, capfd):
    monkeypatch.delenv("SDL_VIDEODRIVER")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("DISPLAY", str(tmp_path / "gone"))
    assert not playback.has_display()
    assert capfd.readouterr() == ("", "")


def test_drawing_is_silent_and_loads_neither_numba_nor_matplotlib(tmp_path, pytestconfig):
    script = (
        "import sys; from tests.visualizer.workshop import workshop;"
        "from visualizer import playback;"
        "playback.snapshot(workshop('齿轮'), sys.argv[1], size=(640, 480));"
        "print({'numba', 'matplotlib'} & set(sys.modules))"
    )
    command = [sys.executable, "-X", "utf8", "-c", script, str(tmp_path / "a.png")]
    done = subprocess.run(command, capture_output=True, text=True, cwd=pytestconfig.rootpath)
    assert (done.stdout, done.stderr) == ("set()\n", "")
