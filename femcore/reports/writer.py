"""Putting a report together, in the order in which its reader needs it."""

import itertools
from os import PathLike
from pathlib import Path

from femcore.analyses.runner import check
from femcore.errors import FemcoreError, ResultFileError
from femcore.reports import analyses, evidence, findings, inputs, live, verdict
from femcore.reports.document import Document, Paragraph
from femcore.reports.language import Language
from femcore.results import Results
from femcore.results.atomic import require_writable, write_whole

_IN_ENGLISH = "Some remarks have no translation, and are given in English as the solver wrote them."


def compose(results: Results, language: str, on_screen: bool = True) -> Document:
    """The report as blocks."""
    document, model = Document(results.title, Language(language)), results.model
    if description := model.to_dict().get("description"):
        document.quote(" ".join(str(description).split()))
    verdict.add_verdict(document, results)
    if on_screen:
        live.add_live_view(document, results)
    try:
        totals = check(model)
    except FemcoreError as error:  # an analysis that was not run may be at fault
        totals = None
        document.text(f"The totals of the model are left out. {error}", "alert")
    spectra = inputs.site_spectra(results)
    inputs.add_model(document, results, totals)
    inputs.add_loads(document, results, totals)
    inputs.add_site(document, results, spectra)
    analyses.add_response(document, results)
    findings.add_findings(document, results)
    evidence.add_assumptions(document, results, spectra)
    evidence.add_evidence(document, results)
    if document.say.left_in_english:
        document.blocks.insert(0, Paragraph(document.say(_IN_ENGLISH), "small"))
    return document


def report(
    results: Results | str | PathLike[str], *paths: str | PathLike[str], language: str = "en"
) -> list[Path]:
    """Write the calculation report of some results, or of a result file, and return the files.

    Each of ``paths`` ends in ``.html`` or ``.docx``; by default both are written in the current folder, under
    the name of the results. ``language`` is "en" or "it". A DOCX that has been edited is never replaced: the
    new one gets a number.
    """
    Language(language)
    name = results.model.name if isinstance(results, Results) else Path(results).stem
    targets = [Path(path) for path in paths or (f"{name}.html", f"{name}.docx")]
    for target in targets:
        if target.suffix.lower() not in (".html", ".htm", ".docx"):
            raise ResultFileError(
                f"Cannot write {target}: a report is HTML or DOCX. End the name with .html or .docx."
            )
    loaded = results if isinstance(results, Results) else Results.load(results)
    for target in targets:
        require_writable(target)
    document = compose(loaded, language, any(target.suffix.lower() != ".docx" for target in targets))
    for k, target in enumerate(targets):
        if target.suffix.lower() == ".docx":
            from femcore.reports.word import docx_of, is_untouched

            numbered = (target.with_stem(f"{target.stem}-{number}") for number in itertools.count(2))
            targets[k] = next(
                own for own in itertools.chain([target], numbered) if not own.exists() or is_untouched(own)
            )
            write_whole(targets[k], docx_of(document))
        else:
            from femcore.reports.page import html_of

            write_whole(target, html_of(document))
    return targets
