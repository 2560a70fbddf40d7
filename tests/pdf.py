"""What poppler, which shares no code with us, makes of a PDF."""

import subprocess

from tests.services import program


def _output(name, *arguments):
    return subprocess.run(
        [program(name), *arguments], capture_output=True, text=True, check=False
    ).stdout


def text_of(path):
    return " ".join(_output("pdftotext", "-layout", path, "-").split())


def signature_of(path):
    return _output("pdfsig", "-no-ocsp", path)


def is_validly_signed(path):
    verdict = signature_of(path)
    return all(
        line in verdict for line in ("Signature is Valid", "Total document signed", "ETSI.CAdES")
    )


def attachment_of(path, number=1):
    saved = path.with_suffix(".json")
    _output("pdfdetach", "-save", str(number), "-o", saved, path)
    return saved
