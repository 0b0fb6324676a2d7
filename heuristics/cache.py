"""Where compiled kernels are kept. This module does not import numba."""

import getpass
import hashlib
import os
import platform
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_MARK = "compiled"
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_UNUSED_SECONDS = 30 * 24 * 3600
_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_CPU_FEATURES", "NUMBA_CPU_NAME", "NUMBA_DISABLE_JIT")

# The folders in which this process has failed to save a kernel.
unsaved: set[Path] = set()


@cache
def cache_folder(problem: str) -> Path | None:
    """The folder for a problem's kernels, or None where nothing can be written.

    numba does not notice a change to a function called from another file, so the folder's name
    depends on all the source that the kernels can reach.
    """
    build = (sys.version, version("numba"), _processor(), *map(os.environ.get, _SETTINGS))
    digest = hashlib.sha256(repr(build).encode())
    for source in _kernel_sources(problem):
        digest.update(source.read_bytes())
    for root in _roots():
        folder = root / f"{problem}-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            # The cache holds code, so it must not be a folder that someone else has prepared.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            os.utime(folder)
            return folder
    return None


def is_compiled(problem: str) -> bool:
    folder = cache_folder(problem)
    return folder is not None and (folder / _MARK).exists()


def mark_compiled(problem: str) -> None:
    """Also clears away the kernels of releases that are no longer used."""
    if (folder := cache_folder(problem)) is None or folder in unsaved:
        return
    with suppress(OSError):
        (folder / _MARK).touch()
        for other in folder.parent.glob(f"{problem}-{'[0-9a-f]' * 16}"):
            if other.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                shutil.rmtree(other)


def _kernel_sources(problem: str) -> list[Path]:
    """The problem's files that hold kernels, and the files of this layer that they import."""
    waiting = [file for file in (_HERE / problem).rglob("*.py") if b"@kernel" in file.read_bytes()]
    found = set()
    while waiting:
        if (file := waiting.pop()) in found or not file.is_relative_to(_HERE) or not file.exists():
            continue
        found.add(file)
        for dots, module, names in _RELATIVE_IMPORT.findall(file.read_text(encoding="utf-8")):
            target = file.parents[len(dots) - 1].joinpath(*module.split("."))
            waiting += [target.with_suffix(".py"), *(target / f"{n}.py" for n in re.findall(r"\w+", names))]
    return sorted(found - {_HERE / "cache.py"})


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("LINEWRIGHT_CACHE"):
        yield Path(chosen)
    with suppress(RuntimeError):
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        yield Path(base, "linewright")
    with suppress(OSError, KeyError):
        yield Path(tempfile.gettempdir(), f"linewright-{getpass.getuser()}")


def _processor() -> str:
    from llvmlite import binding

    return f"{platform.machine()} {binding.get_host_cpu_name()} {binding.get_host_cpu_features().flatten()}"
