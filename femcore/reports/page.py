"""The report as one HTML page, which asks nothing of a network. Jinja escapes every name."""

import base64
from importlib.resources import files

import jinja2

from femcore.reports.document import Document, Heading


def html_of(document: Document) -> bytes:
    """The page's bytes."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["base64"] = lambda content: base64.b64encode(content).decode()
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    blocks = [(type(block).__name__, block) for block in document.blocks]
    chapters = [
        (k, own.text) for k, own in enumerate(document.blocks) if isinstance(own, Heading) and own.level == 1
    ]
    text = template.render(title=document.title, say=document.say, blocks=blocks, chapters=chapters)
    return text.encode("utf-8", "replace")
