"""Writing a plan into the book. In bulk, as on SQLite every other writer waits for this."""

from core.history import changed, create_all
from labweights.imports.entries import Entry
from labweights.imports.models import LogImport
from labweights.imports.planning import Plan
from labweights.imports.progress import Progress
from labweights.imports.sittings import Sitting
from labweights.models import Batch, Medium, Session, Weighing


def write(plan: Plan, upload: LogImport, progress: Progress) -> None:
    """Call inside the transaction in which the plan was made."""
    _add_media(plan, upload, progress)
    session_of: dict[int, int] = {}
    for sittings in progress.chunks("Adding sessions", plan.sittings):
        for sitting in sittings:
            session = _add_session(sitting, upload)
            session_of |= {id(entry): session.pk for entry in sitting.entries}
    in_use: dict[str, Medium] = {}
    # In the file's order, which decides between weighings of the same time.
    for entries in progress.chunks("Adding weighings", plan.entries):
        found = Medium.objects.filter(lab=upload.lab, code__in={each.code for each in entries})
        media = {medium.code: medium for medium in found.select_related("container")}
        weighings = [
            Weighing(
                session_id=session_of[id(entry)],
                medium=media[entry.code],
                stage=entry.logged.stage,
                mass=str(entry.logged.mass),
                at=entry.at,
                set_aside_by_id=entry.set_aside_by,
            )
            for entry in entries
        ]
        create_all(weighings, [_source(entry, upload) for entry in entries])
        in_use |= {code: medium for code, medium in media.items() if medium.used_in}
    for medium in in_use.values():
        changed.send(Medium, record=medium)


def _add_media(plan: Plan, upload: LogImport, progress: Progress) -> None:
    if not plan.new_kinds:
        return
    batch = Batch.objects.create(lab=upload.lab)
    for chunk in progress.chunks("Adding items", list(plan.new_kinds.items())):
        media = [
            Medium(lab=upload.lab, batch=batch, code=code, kind=kind, method_id=plan.method_id)
            for code, kind in chunk
        ]
        create_all(media, [{"source": upload.name}] * len(media))


def _add_session(sitting: Sitting, upload: LogImport) -> Session:
    session = Session(lab=upload.lab, analyst=upload.by, day=sitting.day)
    session.adopt(sitting.conditions)
    session.save()
    upload.sessions.add(session)
    return session


def _source(entry: Entry, upload: LogImport) -> dict[str, str]:
    logged = entry.logged
    return {
        "source": f"{upload.name}, row {logged.row}",
        "time": "" if entry.timed else "Not in the log; given on import",
        "note": logged.note,
        **dict(logged.conditions),
    }
