"""A client of the HTTP API, as openapi-python-client writes it from the OpenAPI document."""

import json
import os
import subprocess
import sys
from pathlib import Path

FILES = ("image/svg+xml", "application/pdf")
"""The generator has to be told that these are bytes."""


def generate(document, folder):
    """Writes the package `stowline_client`. Gives the folders that must be on the path to import it."""
    tools, pins = folder / "tools", Path(__file__).with_name("generator.txt")
    env = {name: value for name, value in os.environ.items() if name != "PIP_CONSTRAINT"} | {"PYTHONPATH": str(tools)}
    config = {"post_hooks": [], "content_type_overrides": dict.fromkeys(FILES, "application/octet-stream")}
    (folder / "config.json").write_text(json.dumps(config))
    (folder / "openapi.json").write_text(json.dumps(document))
    install = ["pip", "install", "--quiet", "--no-deps", "--no-compile", "--target", tools, "--requirement", pins]
    write = ["openapi_python_client", "generate", "--path=openapi.json", "--config=config.json", "--meta=none"]
    for command in (install, [*write, "--output-path=stowline_client", "--fail-on-warning"]):
        done = subprocess.run([sys.executable, "-m", *command], cwd=folder, env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    return [str(folder), str(tools)]
