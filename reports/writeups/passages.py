"""A report's passages: the suggested text, unless someone has written their own."""

from dataclasses import dataclass

from core.history import fingerprint
from core.spelling import spelled
from methods.output.document import Json
from reports.writeups import suggesting
from reports.writeups.dossier import Chapter, Dossier

OUTDATED = (
    "[The data has changed since this passage was written. Where it differs from the tables, the "
    "tables are right.]"
)


@dataclass(frozen=True)
class Passage:
    """`shows` is other data that the writer may have quoted. If it changes, `outdated` is set.

    `unspelled` is the suggestion in British spelling, so a change of spelling outdates nothing.
    """

    name: str
    suggested: str
    wording: Json
    shows: object = None
    follows_data: bool = True
    unspelled: str = ""

    @property
    def basis(self) -> str:
        return fingerprint([self.unspelled or self.suggested, self.shows])[:16]

    @property
    def own(self) -> Json:
        return dict(self.wording.get(self.name, {}))

    @property
    def text(self) -> str:
        return str(self.own.get("text", self.suggested))

    @property
    def outdated(self) -> bool:
        return self.follows_data and self.own.get("basis", self.basis) != self.basis

    @property
    def printed(self) -> str:
        return f"{OUTDATED}\n{self.text}" if self.outdated else self.text


def of_programme(dossier: Dossier) -> list[Passage]:
    wording = dossier.writeup.wording
    figures = [
        [cell["figure"] for cell in (*row["runs"], row["average"])]
        for chapter in dossier.chapters
        for group in (chapter.result["table"] if chapter.result else ())
        for row in group["rows"]
    ]
    return [
        Passage("introduction", suggesting.introduction(dossier), wording),
        Passage("discussion", suggesting.discussion(dossier), wording, figures),
        Passage("certification", dossier.branding.certification, wording, follows_data=False),
    ]


def of_test(chapter: Chapter) -> list[Passage]:
    wording, methods = chapter.writeup.wording, suggesting.methods(chapter)
    outline = chapter.test.method.summary
    respelled = methods.replace(outline, spelled(outline, chapter.test.programme.firm.spelling))
    return [
        Passage("process", suggesting.process(chapter), wording),
        Passage("location", suggesting.location(chapter), wording),
        Passage("methods", respelled, wording, unspelled=methods),
    ]


def programme_narrative(dossier: Dossier) -> dict[str, str]:
    return {each.name: each.printed for each in of_programme(dossier)}


def chapter_narrative(chapter: Chapter) -> dict[str, str]:
    writeup = chapter.writeup
    narrative = {each.name: each.printed for each in of_test(chapter)}
    stated = [
        *((each.label, writeup.details.get(each.key)) for each in writeup.asked),
        ("Modifications of the method", writeup.modifications),
        ("Special circumstances and incidents", writeup.incidents),
    ]
    paragraphs = [narrative["methods"], *(f"{label}: {text}" for label, text in stated if text)]
    return narrative | {"methods": "\n\n".join(filter(None, paragraphs))}
