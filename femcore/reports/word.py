"""The report as a DOCX file, with real styles and tables, for the engineer to edit."""

import hashlib
import io
import re
import zipfile
from pathlib import Path
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

from femcore.reports.document import Document, Heading, Items, Paragraph, Picture, Table

_WIDTH = 17.4  # cm between the margins
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ALERT = RGBColor(0xB3, 0x47, 0x00)


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _element(parent: Any, tag: str, **attributes: str) -> Any:
    element = OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})
    parent.append(element)
    return element


def _set_up(file: Any, document: Document) -> None:
    page = file.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm((21 - _WIDTH) / 2)
    normal = file.styles["Normal"]
    normal.font.name, normal.font.size, normal.paragraph_format.space_after = "Calibri", Pt(10), Pt(6)
    _element(normal.element.get_or_add_rPr(), "w:lang", val={"en": "en-GB", "it": "it-IT"}[document.say.code])
    for name, align in (("Table text", WD_ALIGN_PARAGRAPH.LEFT), ("Table number", WD_ALIGN_PARAGRAPH.RIGHT)):
        style = file.styles.add_style(name, 1)
        style.base_style, style.font.size = normal, Pt(8)
        style.paragraph_format.alignment, style.paragraph_format.space_after = align, Pt(0)
    file.styles["Caption"].paragraph_format.space_before = Pt(8)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _element(_element(footer._p, "w:fldSimple", instr="PAGE"), "w:r")
    properties = file.core_properties
    properties.title, properties.author, properties.comments = _clean(document.title)[:250], "", ""


def _widths(table: Table) -> list[float]:
    """Room for each column's longest word, and the rest by how much it holds."""
    columns = list(zip(table.header, *table.rows, strict=True))
    least = [
        0.45 + 0.17 * min(max(len(word) for text in own for word in text.split() or [""]), 28)
        for own in columns
    ]
    wanted = [
        max(0.45 + 0.17 * max(map(len, own[1:])) - room, 0.05)
        for own, room in zip(columns, least, strict=True)
    ]
    spare = max(_WIDTH - sum(least), 0.0) / sum(wanted)
    widths = [room + spare * more for room, more in zip(least, wanted, strict=True)]
    return [_WIDTH * width / sum(widths) for width in widths]


def _table(file: Any, block: Table) -> None:
    file.add_paragraph(_clean(block.caption), "Caption").paragraph_format.keep_with_next = True
    table, widths = file.add_table(0, len(block.header), "Table Grid"), _widths(block)
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Cm(width)
    styles = [file.styles["Table number" if numeric else "Table text"].style_id for numeric in block.numeric]
    for number, texts in enumerate((block.header, *block.rows), -1):
        row = table.add_row()
        _element(row._tr.get_or_add_trPr(), "w:cantSplit")
        if number < 0:
            _element(row._tr.get_or_add_trPr(), "w:tblHeader")
        for cell, text, style in zip(row.cells, texts, styles, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style
            paragraph.add_run(_clean(text)).bold = number < 0 or None
            paragraph.paragraph_format.keep_with_next = number < 0 or None
            if number < 0 or number in block.flagged:
                fill = "F2F2F0" if number < 0 else "FDF0E6"
                _element(cell._tc.get_or_add_tcPr(), "w:shd", val="clear", fill=fill)
    file.add_paragraph().paragraph_format.space_after = Pt(0)


def _paragraph(file: Any, block: Paragraph) -> None:
    paragraph = file.add_paragraph()
    text = paragraph.add_run(_clean(block.text))
    text.bold = block.style in ("lead", "alert", "label") or None
    if block.style == "alert":
        text.font.color.rgb = _ALERT
    elif block.style == "small":
        text.font.size = Pt(8.5)
    elif block.style == "label":
        paragraph.paragraph_format.keep_with_next = True
    elif block.style == "blank":
        paragraph.paragraph_format.space_after = Pt(40)


def _digest(content: bytes) -> str:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return hashlib.sha256(archive.read("word/document.xml")).hexdigest()


def _saved(file: Any) -> bytes:
    content = io.BytesIO()
    file.save(content)
    return content.getvalue()


def docx_of(document: Document) -> bytes:
    """The file's bytes. It carries a checksum of its text, by which ``is_untouched`` knows it."""
    file: Any = docx.Document()
    _set_up(file, document)
    file.add_paragraph(document.say("Calculation report"), "Subtitle")
    file.add_paragraph(_clean(document.title), "Title")
    for block in document.blocks:
        if isinstance(block, Heading):
            file.add_heading(_clean(block.text), block.level)
        elif isinstance(block, Paragraph):
            _paragraph(file, block)
        elif isinstance(block, Items):
            for line in block.lines:
                file.add_paragraph(_clean(line), "List Bullet")
        elif isinstance(block, Table):
            _table(file, block)
        elif isinstance(block, Picture):
            holder = file.add_paragraph()
            holder.add_run().add_picture(io.BytesIO(block.png), width=Cm(_WIDTH * block.width))
            holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
            file.add_paragraph(_clean(block.caption), "Caption")
            for alert in block.alerts:
                _paragraph(file, Paragraph(alert, "alert"))
    file.core_properties.identifier = _digest(_saved(file))
    return _saved(file)


def is_untouched(path: Path) -> bool:
    """Whether a file is a report just as it was written, so that replacing it loses nobody's work."""
    try:
        content = path.read_bytes()
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _digest(content).encode() in archive.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False
