"""QR codes on paper."""

from functools import cache

import numpy as np
import zxingcpp

from data.export.paper import HEIGHT, Paper


def draw_link(paper: Paper, url: str, x: float, y: float, side: float) -> None:
    """A code to scan that is also a link to click. The caller leaves white space around it."""
    code = zxingcpp.create_barcode(url, zxingcpp.BarcodeFormat.QRCode, ec_level="L")
    dark = np.asarray(zxingcpp.write_barcode_to_image(code, add_quiet_zones=False)) == 0
    modules = len(dark)
    # Shapes stay sharp in every viewer and printer; a tiny bitmap gets smoothed by some.
    rows, edges = np.nonzero(np.diff(dark, axis=1, prepend=False, append=False))
    bars = "".join(map(_bar, rows[::2].tolist(), edges[::2].tolist(), edges[1::2].tolist()))
    scale, top = side / modules, HEIGHT - y
    paper.canvas.addLiteral(f"q 0 g {scale:.4f} 0 0 {-scale:.4f} {x:.2f} {top:.2f} cm {bars}f Q")
    paper.canvas.linkURL(url, (x, top - side, x + side, top))


@cache
def _bar(row: int, start: int, end: int) -> str:
    return f"{start} {row} {end - start} 1 re\n"
