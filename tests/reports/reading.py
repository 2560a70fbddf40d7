"""A rendered report as poppler sees it."""

import html
import re
import subprocess
from collections import namedtuple

from PIL import Image

from tests.services import program

Word = namedtuple("Word", "left top right bottom text")
_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


def output(name, *arguments):
    return subprocess.check_output([program(name), *map(str, arguments)], errors="replace")


def pages_of(path):
    """The lines of each page."""
    pages = output("pdftotext", "-layout", "-nodiag", path, "-").split("\f")[:-1]
    return [
        [" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in pages
    ]


def words_of(path):
    pages = output("pdftotext", "-bbox", "-nodiag", path, "-").split("<page ")[1:]
    return [
        [Word(*map(float, found[:4]), html.unescape(found[4])) for found in _WORD.findall(page)]
        for page in pages
    ]


def picture_of(path, page, dots_an_inch=72):
    stem = path.with_name(f"page-{page}")
    output("pdftoppm", "-f", page, "-l", page, "-r", dots_an_inch, "-singlefile", path, stem)
    with Image.open(stem.with_suffix(".ppm")) as image:
        return image.copy()


def plain(markup):
    """The text of our HTML, without its stylesheet."""
    body = markup.partition("<body>")[2]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
