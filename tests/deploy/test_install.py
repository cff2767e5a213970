"""The image cannot be built without a container engine, so its build stage is played here, line by line."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest

from stowline.stowage.search.kernel import native
from tests.servers import ROOT, require


def build_stage():
    text = (ROOT / "Dockerfile").read_text()
    return re.findall(r"^(COPY|ENV|RUN) (.*)$", re.split(r"^FROM .*$", text, flags=re.MULTILINE)[1], re.MULTILINE)


def run(command, folder, env):
    done = subprocess.run(command, cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def copy(sources, target):
    for source in sources:
        if (ROOT / source).is_dir():
            shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__", "*.o"))
        else:
            shutil.copy(ROOT / source, target)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A clean environment into which pip has put the wheel that it built, and the source that it was built from."""
    folder = tmp_path_factory.mktemp("install")
    source, venv = folder / "source", folder / "venv"
    for made in (source, folder / "elsewhere", folder / "cache" / "stowline"):
        made.mkdir(parents=True)
    # The builds find the compiled search in their cache, which saves each a minute or two.
    shutil.copy(native.prepare(), folder / "cache" / "stowline")
    env = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    building = {"XDG_CACHE_HOME": str(folder / "cache"), "PIP_NO_COMPILE": "1"}
    for instruction, rest in build_stage():
        words = [word.replace("/opt/stowline", str(venv)) for word in shlex.split(rest)]
        if instruction == "COPY":
            copy(words[:-1], source / words[-1])
        elif instruction == "ENV":
            building |= dict(word.split("=") for word in words)
        else:
            command = [sys.executable if word == "python" else word for word in words if word != "--no-cache-dir"]
            run(command, source, env | building)
    yield SimpleNamespace(folder=folder, source=source, venv=venv, env=env, building=env | building)
    shutil.rmtree(venv)


def assert_the_demo_runs(installed):
    hidden = installed.source.rename(installed.folder / "hidden")
    env = installed.env | {"XDG_CACHE_HOME": str(installed.folder / "empty")}
    command = [installed.venv / "bin/stowline", "demo", "--budget", "0.5", "--trailers", "2"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    printed = ""
    try:
        # Its first scene needs every service and the search. Another test plays it to the end.
        with subprocess.Popen(command, cwd=installed.folder / "elsewhere", env=env, **pipes) as demo:
            for line in demo.stdout:
                printed += line
                if "Done in" in line:
                    demo.terminate()
    finally:
        hidden.rename(installed.source)
    assert "http://127.0.0.1:" in printed
    assert "2 trailers are aboard" in printed
    (package,) = installed.venv.glob("lib/*/site-packages/stowline")
    assert list(package.glob("stowage/search/kernel/*.o")), "the first plan would have to compile the search"
    ours = {path.relative_to(ROOT / "services/stowline") for path in (ROOT / "services/stowline").rglob("*.*")}
    assert [path for path in ours if path.suffix not in (".pyc", ".o") and not (package / path).exists()] == []


def test_the_images_steps_install_a_wheel_for_this_platform_whose_demo_runs_outside_the_checkout(installed):
    assert_the_demo_runs(installed)
    (wheel,) = installed.venv.glob("lib/*/site-packages/stowline-*.dist-info/WHEEL")
    assert re.search(rf"^Tag: py3-none-\w+_{platform.machine()}$", wheel.read_text(), re.MULTILINE)


def test_a_git_url_installs_a_demo_that_runs_outside_the_checkout(installed):
    git = [require("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    shutil.copy(ROOT / ".gitignore", installed.source)
    for words in (["init"], ["add", "."], ["commit", "--message", "The source"]):
        run([*git, *words], installed.source, installed.env)
    url = f"git+{installed.source.as_uri()}"
    command = [installed.venv / "bin/pip", "install", "--force-reinstall", "--no-deps", url]
    run(command, installed.source, installed.building)
    assert_the_demo_runs(installed)
