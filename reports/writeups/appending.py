"""Adding an appendix to a programme, and changing their order."""

from django.db import transaction
from django.db.models import Max, Sum

from core.history import Refused
from core.uploads import LONGEST_NAME
from reports.writeups import files
from reports.writeups.models import Appendix

MOST_PAGES_IN_ALL = 1000


@transaction.atomic
def append(appendix: Appendix, printable: files.Printable, file_name: str) -> None:
    appendix.guard()
    others = appendix.programme.appendices.exclude(pk=appendix.pk).aggregate(pages=Sum("pages"))
    if (others["pages"] or 0) + printable.pages > MOST_PAGES_IN_ALL:
        raise Refused(f"A report's appendices can have at most {MOST_PAGES_IN_ALL:,} pages in all.")
    files.keep(printable)
    last = appendix.programme.appendices.aggregate(last=Max("position"))["last"] or 0
    appendix.position, appendix.file_name = last + 1, file_name[-LONGEST_NAME:]
    appendix.kind, appendix.pages = printable.kind, printable.pages
    appendix.sha256 = printable.sha256
    appendix.save()


@transaction.atomic
def move(appendix: Appendix, places: int) -> None:
    appendix.guard()
    ordered = list(appendix.programme.appendices.all())
    if appendix not in ordered:
        return
    index = ordered.index(appendix)
    ordered.insert(max(index + places, 0), ordered.pop(index))
    for position, each in enumerate(ordered, 1):
        each.position = position
        each.save()
