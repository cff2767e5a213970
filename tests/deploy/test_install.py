"""The image cannot be built without a container engine, so its build stage is played here, line by line."""

import os
import re
import shlex
import shutil
import subprocess
import sys

from tests.servers import ROOT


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
            # The compiled search comes along, which saves the build a minute if it is current.
            shutil.copytree(ROOT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / source, target)


def test_the_images_install_steps_give_a_demo_that_runs_outside_the_checkout(tmp_path):
    source, venv, elsewhere = tmp_path / "source", tmp_path / "venv", tmp_path / "elsewhere"
    source.mkdir()
    elsewhere.mkdir()
    env = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")}
    for instruction, rest in build_stage():
        words = [word.replace("/opt/stowline", str(venv)) for word in shlex.split(rest)]
        if instruction == "COPY":
            copy(words[:-1], source / words[-1])
        elif instruction == "ENV":
            env |= dict(word.split("=") for word in words)
        else:
            command = [sys.executable if word == "python" else word for word in words if word != "--no-cache-dir"]
            run(command, source, env | {"PIP_NO_COMPILE": "1"})
    shutil.rmtree(source)

    printed = run([venv / "bin" / "stowline", "demo", "--budget", "0.5"], elsewhere, env)

    assert "http://127.0.0.1:" in printed
    assert "revenue" in printed.lower()
    (package,) = venv.glob("lib/*/site-packages/stowline")
    assert list(package.glob("stowage/search/kernel/*.o")), "the first plan would have to compile the search"
    assert (package / "board" / "static" / "index.html").exists()
    shutil.rmtree(venv)
