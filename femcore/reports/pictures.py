"""The report's pictures, all drawn by matplotlib."""

import io
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.text import Text
from PIL import Image

from femcore.reports.document import Document, Picture
from femcore.results import Results
from femcore.view import flat, sheet, sketch
from femcore.view.request import FLAT, Request, build_scene
from femcore.view.scene import ViewError

_PAGE_INCHES = 9.0  # a figure this wide fills the page
_TALLEST = 1.25  # over the page's width


def add_figure(document: Document, draw: Callable[[sheet.Bare], object], caption: str) -> None:
    """Add what ``draw`` puts on a figure. Its heading goes into the caption, and its words are translated."""
    canvas, say = sheet.Bare(), document.say
    with matplotlib.rc_context(sheet.LITERAL):
        try:
            draw(canvas)
        except ViewError as error:
            document.text(f"A picture is left out. {error}", "small")
            return
        if canvas.get_suptitle():
            canvas.suptitle("")
        for text in canvas.findobj(Text):
            text.set_text("\n".join(map(say, text.get_text().split("\n"))))
        png = sheet.png_of(canvas)
    content = io.BytesIO()
    Image.open(io.BytesIO(png)).convert("RGB").quantize(128, dither=Image.Dither.NONE).save(content, "PNG")
    width, height = canvas.get_size_inches()
    words = ". ".join(own.rstrip(".") for own in (caption, *map(say, canvas.heading.captions))) + "."
    share = min(1.0, width / _PAGE_INCHES, _TALLEST * width / height)
    document.blocks.append(
        Picture(words, [say(own) for own in canvas.heading.alerts], content.getvalue(), share)
    )


def add_picture(document: Document, results: Results, caption: str, what: str, **options: Any) -> None:
    """Add one of the pictures of ``femcore view``."""
    request = Request(what, **options)
    names = " / ".join(filter(None, (request.analysis, request.run))) if what != "model" else ""
    caption = document.say(caption) + f" ({names})" * bool(names)
    if what in FLAT:
        add_figure(document, lambda canvas: flat.build_figure(results, request, what, canvas), caption)
    else:
        add_figure(document, lambda canvas: sketch.draw_scene(canvas, build_scene(results, request)), caption)
