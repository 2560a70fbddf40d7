"""The files that a report carries, from which anyone can recalculate it."""

import json
from typing import Any

from reports.pdf.content_types import ReportContent

MANIFEST = "manifest.json"
MANIFEST_FORMAT = "fluebook-manifest/1"

_FACTS = ("title", "firm", "client", "facility", "labs", "revision", "check_url")


def attachments_of(content: ReportContent) -> list[tuple[str, str, bytes]]:
    """The name, description and bytes of each file. A draft has the same ones as its report."""
    readings, results, tests = [], [], []
    for number, chapter in enumerate(content["tests"], 1):
        result = chapter["result"]
        file_name, results_name = f"test-{number}.json", f"results-{number}.json"
        purpose = f"Readings of test {number}, for fluebook calc"
        readings.append((file_name, purpose, chapter["file"].encode()))
        results.append((results_name, f"Results of test {number}", _encoded(result)))
        tests.append({"file": file_name, "results": results_name, "method": result["method"]})
    engines = dict.fromkeys(chapter["result"]["engine"] for chapter in content["tests"])
    manifest = {
        "format": MANIFEST_FORMAT,
        "number": content["number"],
        "engine": "; ".join(engines),
        "tests": tests,
        "tolerances": content.get("tolerances") or {},
        **{name: fact for name in _FACTS if (fact := content.get(name))},
    }
    listing = (MANIFEST, "What this report carries, for fluebook verify", _encoded(manifest))
    return [*readings, *results, listing]


def readings_first(_: object, pdf: Any) -> None:
    """A WeasyPrint finisher that renames the attachments' sort keys to list test files first."""
    tree = pdf.objects[int(pdf.catalog["Names"]["EmbeddedFiles"].split()[0])]["Names"]
    entries = [
        (key if key.string.startswith(b"test-") else type(key)(b"~" + key.string), file)
        for key, file in zip(tree[::2], tree[1::2], strict=True)
    ]
    tree[:] = [part for entry in sorted(entries, key=lambda each: each[0].string) for part in entry]


def _encoded(data: object) -> bytes:
    # Sorted, because a database may reorder the keys of an object.
    return json.dumps(data, ensure_ascii=False, sort_keys=True, allow_nan=False).encode()
