"""Finding the browser, and what the tests do when there is none."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from fracosc_book._publish import chromium as _chromium
from fracosc_book._publish.chromium import find_chromium

SUFFIX = ".exe" if os.name == "nt" else ""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Hide every real browser; return a function that puts a dummy somewhere."""
    for name in ("FRACOSC_CHROMIUM", *_chromium._WINDOWS_FOLDERS):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    monkeypatch.setattr(_chromium, "_MACOS_FOLDERS", [tmp_path / "Applications"])
    monkeypatch.chdir(tmp_path)

    def install(name):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o755)
        return path

    return install


@pytest.mark.parametrize(
    "place",
    [
        f"bin/chromium{SUFFIX}",
        f"bin/google-chrome{SUFFIX}",
        "Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "Local/Microsoft/Edge/Application/msedge.exe",
    ],
)
def test_usual_places_are_searched(install, place):
    path = install(place)
    assert find_chromium() == path


def test_the_setting_comes_first(install, monkeypatch):
    install(f"bin/chromium{SUFFIX}")
    chosen = install(f"my browser/run{SUFFIX}")
    monkeypatch.setenv("FRACOSC_CHROMIUM", str(chosen))
    assert find_chromium() == chosen


def test_a_wrong_setting_is_reported_not_passed_over(install, monkeypatch):
    install(f"bin/chromium{SUFFIX}")
    monkeypatch.setenv("FRACOSC_CHROMIUM", "chromuim")
    with pytest.raises(FileNotFoundError, match="FRACOSC_CHROMIUM is 'chromuim'"):
        find_chromium()


def test_without_a_browser_the_error_says_what_to_install(install):
    with pytest.raises(FileNotFoundError, match="apt install chromium"):
        find_chromium()


@pytest.mark.parametrize("required", ["", "1"])
@pytest.mark.parametrize(
    ("setting", "test", "reason"),
    [
        ("FRACOSC_CHROMIUM", "test_browser_reader.py", "which is not a program"),
        ("FRACOSC_HTML", "test_browser_pages.py::test_page_is_light", "make book"),
    ],
)
def test_browser_tests_skip_or_fail_and_say_why(
    tmp_path, required, setting, test, reason
):
    if setting == "FRACOSC_CHROMIUM":
        pytest.importorskip("playwright")
    settings = {setting: str(tmp_path / "nothing"), "FRACOSC_REQUIRE_BROWSER": required}
    # The plugins take seconds to load, and only the project's options need them.
    bare = ["--disable-plugin-autoload", "-p", "no:cacheprovider", "-o", "addopts="]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-qx", "-ra", *bare, test],
        cwd=Path(__file__).parent,
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == (1 if required else 0)
    assert reason in done.stdout and "passed" not in done.stdout
