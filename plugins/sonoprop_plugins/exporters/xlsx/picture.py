"""A triangle map as a PNG. Matplotlib would take longer to load than the rest of a job to run."""

from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from sonoprop.plugin import Array
from sonoprop_plugins.exporters.triangle import CORNERS, EXTENT, Triangle, round_levels

_SIDE, _TOP, _BAR = 600, 60, 260  # pixels: of the triangle, for the title, for the colour bar
_CIVIDIS = np.array([(0, 34, 78), (67, 78, 108), (125, 124, 120), (188, 174, 108), (254, 232, 56)])


def png(triangle: Triangle, title: str, header: str) -> BytesIO:
    from PIL import Image, ImageDraw

    (left, right), (bottom, top) = EXTENT
    width, height = round(_SIDE * (right - left)), round(_SIDE * (top - bottom))
    canvas = Image.new("RGB", (width + _BAR, height + _TOP), "white")
    pen = ImageDraw.Draw(canvas, "RGBA")

    def pixel(point: Array) -> tuple[float, float]:
        return _SIDE * (point[0] - left), _TOP + _SIDE * (top - point[1])

    if triangle.has_contours:
        levels = round_levels(triangle.value.values, 14)
        shares = np.linspace(0, len(_CIVIDIS) - 1, len(levels) - 1)
        colours = np.transpose([np.interp(shares, range(len(_CIVIDIS)), c) for c in _CIVIDIS.T])
        values = _values(
            triangle,
            *np.meshgrid(np.linspace(left, right, width), np.linspace(top, bottom, height)),
        )
        pixels = colours.astype(np.uint8)[np.digitize(values, levels[1:-1])]
        pixels[np.isnan(values)] = 255
        canvas.paste(Image.fromarray(pixels), (0, _TOP))
        edges = np.linspace(height, _TOP + 90, len(levels))
        for colour, low, high in zip(colours.astype(int), edges, edges[1:], strict=False):
            pen.rectangle((width + 30, high, width + 65, low), tuple(colour))
        for level, edge in zip(levels, edges, strict=True):
            pen.text((width + 75, edge), f"{level:z.6g}", "black", _font(0.8), "lm")
        pen.text((width + 70, _TOP + 45), header, "black", _font(0.9), "mm")
    for ends, is_side in triangle.lines():
        pen.line(list(map(pixel, ends)), (0, 0, 0, 255 if is_side else 50), 1 + is_side)
    for centre, text, size in triangle.labels():
        pen.text(pixel(centre), text, "black", _font(size), "mm")
    pen.text((canvas.width / 2, _TOP / 2), title, "black", _font(1.05), "mm")
    canvas.save(content := BytesIO(), "png", dpi=(190, 190), compress_level=3)
    return content


def _values(triangle: Triangle, across: Array, up: Array) -> Array:
    """Linear within each cell of the even grid; NaN outside it."""
    steps = round(1 / triangle.x[triangle.x > 1e-9].min())
    grid = np.full((steps + 2, steps + 2), np.nan)
    grid[tuple((steps * triangle.x[:, :2].T).round().astype(int))] = triangle.value.values
    first = up / CORNERS[0, 1]
    second = 1 - across - first / 2
    inside = (first >= 0) & (second >= 0) & (first + second <= 1)
    (a, b), (i, j) = np.modf(steps * np.array([first[inside], second[inside]]))
    i, j, upper = i.astype(int), j.astype(int), a + b > 1
    corner, a, b = grid[i + upper, j + upper], np.where(upper, 1 - b, a), np.where(upper, 1 - a, b)
    values = np.full(inside.shape, np.nan)
    values[inside] = (1 - a - b) * corner + a * grid[i + 1, j] + b * grid[i, j + 1]
    return values


def _font(size: float) -> Any:
    from PIL import ImageFont

    library = find_spec("matplotlib")
    assert library and library.origin
    file = Path(library.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf"
    return ImageFont.truetype(file, round(24 * size))
