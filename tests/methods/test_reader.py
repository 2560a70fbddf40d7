import json

import pytest

from methods.schema.errors import InputError
from methods.schema.reader import read_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_unicode_encodings_are_read(encoding):
    assert read_json('{"t": "20 °C"}'.encode(encoding)) == {"t": "20 °C"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf", "empty"),
        (b'{"a": 1,\n}', "not valid JSON at line"),
        (b'{"r": [{"a": 1, "a": 2}]}', "r[0]: The key “a” is given twice"),
        ('{"t": "20 °C"}'.encode("cp1252"), "Save the file as UTF-8"),
        (b"[" * 100_000, "limit is 32 levels"),
        (b"[" * 33 + b"]" * 33, "limit is 32 levels"),
        (b'{"a": [1, NaN]}', "a[1]: “NaN” is not a number"),
        (b'{"a": -Infinity}', "a: “-Infinity” is not a number"),
        (b"[" + b"1" * 41 + b"]", "at most 40 characters"),
        (b"[0." + b"1" * 39 + b"]", "at most 40 characters"),
        (b"[1e301]", "exponent can be at most 300"),
        (b"[0e-999999999]", "exponent can be at most 300"),
        (b"[1e99999999999999999999999]", "exponent can be at most 300"),
        (rb'{"a": "\u0000"}', "a: This holds a control character"),
        (rb'{"a": ["\ud800"]}', "a[0]: This holds a control character"),
        (rb'{"a": {"\udc00": 1}}', "a: A key holds a control character"),
        (b'["\xed\xa0\x80"]', "not UTF-8"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError) as refusal:
        read_json(content)
    assert cause in str(refusal.value)


def test_digits_are_kept():
    assert [str(each) for each in read_json(b"[0.3400, 1.10, 7]")] == ["0.3400", "1.10", "7"]


def test_floats_are_given_on_request_and_are_finite():
    assert [type(each) for each in read_json(b"[0.1, 7]", exact=False)] == [float, int]
    with pytest.raises(InputError, match="exponent"):
        read_json(b"[1e999]", exact=False)


def test_what_is_at_a_limit_is_read():
    deepest = "[" * 32 + r'"\ud83d\ude00 [[[,,,"' + "]" * 32
    assert read_json(deepest.encode()) == json.loads(deepest)
    assert read_json(b"[1]", most_bytes=3) == [1]


def test_the_caller_names_the_thing_and_its_size():
    with pytest.raises(InputError, match=r"The request is over the limit of 0\.5 MB"):
        read_json(b" " * 500_001, "request", most_bytes=500_000)
