"""Where the workspace and the compiled solver are kept."""

import os
import secrets
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

from data.atomic import plain_disk_errors


def usable_workspace(chosen: Path | None) -> Path:
    usual = os.environ.get("DEPOTWISE_WORKSPACE") or platformdirs.user_data_dir("depotwise")
    folder = Path(chosen or usual).expanduser().resolve()
    with plain_disk_errors(f"use {folder} as the workspace"):
        return _writable(folder)


def place_compile_cache() -> None:
    """Give numba a folder if the installation is read-only. Without any, it refuses to start."""
    if os.environ.get("NUMBA_CACHE_DIR"):
        return
    try:
        _writable(Path(__file__).parent / "__pycache__")
    except OSError:
        os.environ["NUMBA_CACHE_DIR"] = str(_users_compile_cache())
        if numba := sys.modules.get("numba"):
            numba.config.reload_config()


def _users_compile_cache() -> Path:
    cache = os.environ.get("DEPOTWISE_CACHE") or platformdirs.user_cache_dir("depotwise", False)
    with suppress(OSError):
        if not cache.startswith("~"):  # as it does for a user without a home
            return _writable(Path(cache).resolve() / "compiled")
    if hasattr(os, "getuid"):
        # numba runs what it finds here, so nobody else may have made the folder or write to it.
        folder = Path(tempfile.gettempdir(), f"depotwise-compiled-{os.getuid()}")
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                return folder
    return Path(tempfile.mkdtemp(prefix="depotwise-compiled-"))


def _writable(folder: Path) -> Path:
    """The folder, once it exists and has taken a file."""
    folder.mkdir(parents=True, exist_ok=True)
    # On Windows, tempfile would go on trying other names in a folder that denies access.
    probe = folder / f".probe-{secrets.token_hex(4)}"
    probe.touch(exist_ok=False)
    probe.unlink()
    return folder
