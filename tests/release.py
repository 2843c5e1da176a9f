"""The releases, taken from git, to hold today's code to its two promises."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

RELEASES = {"0.1.0": "2f12e17", "0.2.0": "c2fb457", "0.3.0": "aef05d2", "0.4.0": "d657534"}
ROOT = Path(__file__).parents[1]


def check_out(commit, folder):
    """Returns whether the history has it."""
    done = subprocess.run(["git", "archive", commit, "radioactors"], cwd=ROOT, capture_output=True)
    if done.returncode == 0:
        with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
            archive.extractall(folder, filter="data")
        compileall.compile_dir(folder, quiet=1)  # once, since many interpreters will import it
    return done.returncode == 0


def python(package_folder, *arguments, **keywords):
    """What Python prints with the `radioactors` in that folder."""
    environment = os.environ | {"PYTHONPATH": str(package_folder), "PYTHONHASHSEED": "0"}
    command = [sys.executable, "-P", *map(str, arguments)]
    return subprocess.check_output(command, env=environment, text=True, **keywords)
