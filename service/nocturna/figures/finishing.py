"""What is done to a whole figure once it is drawn: decimal commas, and grey for its colours."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, to_hex, to_rgba, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from nocturna import wording
from nocturna.figures import palettes
from nocturna_workers.arrays import Floats

# Several of the series' colours are equally light. In grey, each has a tone and dashes of its own.
_GREY_LINES = (
    ("#222222", "-"),
    ("#8c8c8c", (0, (4, 1.2))),
    ("#666666", (0, (4, 1, 1, 1))),
    ("#404040", (0, (1, 1))),
    ("#b8b8b8", "-"),
    ("#d0d0d0", (0, (2, 1))),
    ("#000000", "-"),
    ("#a0a0a0", (0, (4, 1, 1, 1, 1, 1))),
)
_IN_GREY: dict[str, tuple[str, Any]] = dict(zip(palettes.SERIES, _GREY_LINES, strict=True))


class _DecimalComma(ScalarFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return super().__call__(x, pos).replace(".", ",")


def finished(figure: Figure) -> Figure:
    """In the current look. A second call changes nothing."""
    if wording.has_decimal_comma():
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if type(plain := axis.get_major_formatter()) is ScalarFormatter:
                plain.__class__ = _DecimalComma  # keeps its settings
    if palettes.is_grey():
        for artist in figure.findobj():
            _to_grey(artist)
    return figure


def _greys(colours: Any) -> Floats:
    rgba = to_rgba_array(colours)
    if not len(rgba):
        return rgba
    distinct, position = np.unique(rgba[:, :3], axis=0, return_inverse=True)
    alike = palettes.at_lightness(palettes.GREY_PALETTE, palettes.lightness(distinct))
    pairs = zip(distinct, alike, strict=True)
    tones = to_rgba_array([_IN_GREY.get(to_hex(own), (tone,))[0] for own, tone in pairs])
    return np.column_stack([tones[position.ravel(), :3], rgba[:, 3]])


def _grey(colour: Any) -> Any:
    return colour if isinstance(colour, str) and colour == "none" else _tone(to_rgba(colour))


@lru_cache(maxsize=1024)  # a figure has thousands of parts in a few colours
def _tone(rgba: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(_greys([rgba])[0])


def _to_grey(artist: Any) -> None:
    if isinstance(artist, AxesImage | Collection) and artist.get_array() is not None:
        artist.set_cmap(ListedColormap(_greys(artist.get_cmap()(np.linspace(0, 1, 256)))))
    elif isinstance(artist, Collection):
        colours = artist.get_facecolor(), artist.get_edgecolor()
        faces, edges = (_greys(each) if len(each) else "none" for each in colours)
        artist.set(facecolor=faces, edgecolor=edges)
    elif isinstance(artist, Patch):
        own = _IN_GREY.get(to_hex(artist.get_edgecolor()))
        if own and not artist.get_fill() and artist.get_linestyle() in ("-", "solid"):
            artist.set_linestyle(own[1])
        artist.set(facecolor=_grey(artist.get_facecolor()), edgecolor=_grey(artist.get_edgecolor()))
    elif isinstance(artist, Text):
        _to_grey(artist.get_bbox_patch())
        is_series = to_hex(artist.get_color()) in _IN_GREY  # a pale word cannot be read
        artist.set_color("#222222" if is_series else _grey(artist.get_color()))
    elif isinstance(artist, Line2D):
        if artist.get_linestyle() == "-" and (own := _IN_GREY.get(to_hex(artist.get_color()))):
            artist.set_linestyle(own[1])
        artist.set(
            markerfacecolor=_grey(artist.get_markerfacecolor()),
            markeredgecolor=_grey(artist.get_markeredgecolor()),
            color=_grey(artist.get_color()),
        )
