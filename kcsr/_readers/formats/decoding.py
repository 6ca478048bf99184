"""From a text file in any encoding to UTF-8 with plain line ends."""

import codecs
import json
import re
from pathlib import Path

from kcsr._readers import limits

SAMPLE_BYTES = 1 << 16
CODE_PAGES = ["cp1252", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
# Python keeps a byte that is not UTF-8 as a surrogate.
STRAY = re.compile("[\udc80-\udcff]")


def read_utf8(path: Path, encoding: str | None, notes: list[str]) -> bytes:
    limits.check_size("the text", path.stat().st_size, limits.TEXT_BYTES)
    data = path.read_bytes()
    if encoding := encoding or _wide_encoding(data):
        data = _decode(data, encoding).encode()
    if BINARY.search(data, 0, SAMPLE_BYTES):
        raise ValueError("it is not text, nor a binary format that is read; export the data as CSV")
    if not data.isascii():
        data = _repair(data, notes).removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        # Python's csv module writes \r\r\n to a text file on Windows.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.replace(b"\0", b"").removesuffix(b"\x1a")


def _wide_encoding(data: bytes) -> str | None:
    if (marked := json.detect_encoding(data)) in ("utf-16", "utf-32"):
        return marked
    # Without a mark, UTF-16 shows in digits whose other byte is zero.
    sample = data[:SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise ValueError(f"unknown `encoding` {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(f"line {line} is not valid {encoding}; set `encoding`") from None


def _repair(data: bytes, notes: list[str]) -> bytes:
    """Numbers read the same in every code page, so a wrong guess spoils only names."""
    try:
        data.decode()
        return data
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, error.start) + 1
    encoding = _guess_code_page(data[start : start + SAMPLE_BYTES].rsplit(b"\n", 1)[0])
    notes.append(f"text that is not UTF-8 is read as {encoding} (see `encoding`)")
    if encoding != "cp1252":
        return data.decode(encoding, "replace").encode()
    # Byte by byte, since a file that two programs wrote to is partly UTF-8.
    text = data.decode("utf-8", "surrogateescape")
    return STRAY.sub(
        lambda match: bytes([ord(match[0]) - 0xDC00]).decode(encoding, "replace"), text
    ).encode()


def _guess_code_page(sample: bytes) -> str:
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][@-~]){2}", sample):
        return "cp1252"  # lone accents, too few for statistics
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"
