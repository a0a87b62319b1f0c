"""Reads files out of an npm package, for the scripts that build shipped data."""

import shutil
import subprocess
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory


def read_from_package(package: str, *paths: str) -> list[bytes]:
    """Fetch `name@version` with `npm pack`, and return the contents of some of its files."""
    with TemporaryDirectory() as folder:
        command = [shutil.which("npm") or "npm", "pack", "--silent", "--prefer-offline", package]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        with tarfile.open(next(Path(folder).glob("*.tgz"))) as archive:
            files = [archive.extractfile(f"package/{path}") for path in paths]
            return [file.read() for file in files if file]
