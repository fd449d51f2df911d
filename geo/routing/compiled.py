"""How the routing kernels are compiled."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_STAMP = hashlib.sha256(_SOURCES).hexdigest()[:8]


def kernel(function: Function) -> Function:
    """Compile once for each version of this folder."""
    # numba names its cache files after this, and by itself watches only the function's own file.
    function.__qualname__ += f"_{_STAMP}"
    return cast(Function, njit(cache=True, nogil=True)(function))
