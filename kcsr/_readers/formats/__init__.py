"""Each format yields a DataFrame. A file goes to one by its first bytes, else by its extension."""

import bz2
import gzip
import lzma
import re
import sys
from collections.abc import Callable
from importlib import import_module
from io import BufferedIOBase
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, NamedTuple

from kcsr._readers import limits
from kcsr._readers.formats.decoding import read_utf8
from kcsr._readers.limits import named_damage
from kcsr._readers.table import Options, Table

STANDARD_INPUT = Path("-")
START_BYTES, BLOCK_BYTES = 4096, 1 << 22


class Format(NamedTuple):
    reader: str  # imported when needed, since some libraries are slow to load
    start: bytes  # a pattern for the first bytes
    suffixes: str = ""  # that are enough, whatever the bytes; other programs call text .xls
    options: str = ""


ARRAYS = "variable transpose"
FORMATS = {
    "NPY": Format("arrays.read_npy", rb"\x93NUMPY", ".npy", "transpose"),
    "NPZ": Format("arrays.read_npz", rb"PK\x03\x04.{26}[^\0]{1,200}?\.npy", ".npz", ARRAYS),
    "MAT": Format("matlab.read_mat", rb"MATLAB \d\.\d MAT-file", ".mat", ARRAYS),
    "HDF5": Format("hdf5.read_hdf5", rb"\x89HDF\r\n", ".h5 .hdf5", ARRAYS),
    "Parquet": Format("parquet.read_parquet", rb"PAR1[\0-\x1f]", ".parquet .pq"),
    "Excel": Format(
        "spreadsheet.read_spreadsheet",
        rb"\xd0\xcf\x11\xe0|PK\x03\x04.*(xl/|\[Content_Types\]|docProps/|opendocument\.spread)",
        ".xlsx .xlsm .xlsb .ods",
        "sheet transpose",
    ),
    "sound": Format("sound.read_sound", rb"RIFF....WAVE|fLaC|OggS", ".wav .flac .ogg"),
}
TEXT_FORMATS = {  # the pattern is for the decoded text
    "JSON": Format(
        "nested.read_json",
        rb"(?![^\n]*[\]}]\n[\w#-])"  # a line of details above a table
        rb'\s*(\{\s*"|\[\s*[\[{]|\[\s*\n|\[[^\]\n]*,[^\]\n]*(\]\s*(\n\[|$)|\n|$))',
        ".json .jsonl .ndjson",
        ARRAYS,
    ),
    "ARFF": Format("arff.read_arff", rb"(?i)(\s*%[^\n]*\n)*\s*@relation\s", ".arff"),
    "text": Format("delimited.read_delimited", rb"(?!)", "", "transpose"),  # all that is left
}
PACKINGS: dict[bytes, tuple[str, Callable[[Path], BufferedIOBase]]] = {
    rb"\x1f\x8b": ("gzip", gzip.open),
    rb"BZh\d1AY": ("bzip2", bz2.open),
    rb"\xfd7zXZ": ("xz", lzma.open),
}
UNREAD = {  # a pattern for the first bytes, and the extensions
    "XML or HTML": (rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|gpx|svg)", ".html .xml"),
    "a ZIP archive": (rb"PK\x03\x04", ".zip"),
    "an archive": (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]", ".tar"),
    "a document": (rb"%PDF-|\{\\rtf", ".doc .docx .pptx .numbers"),
    "an image": (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", ""),
    "MP3, MP4 or video": (rb"ID3[\2-\4]|....ftyp|RIFF....AVI |\x1aE\xdf\xa3", ".mp3 .m4a"),
    "SQLite": (rb"SQLite format 3", ""),
    "Feather": (rb"ARROW1\0|FEA1.{0,64}\0", ".feather"),
    "NetCDF 3": (rb"CDF[\1\2\5]", ""),
    "EDF or BDF": (rb"\xffBIOSEMI|0 {7}[^\n]{160}\d\d\.\d\d\.\d{4}\.\d\d", ".edf .bdf"),
    "TDMS": (rb"TDSm.\0", ".tdms"),
    "FIT": (rb"[\x0c\x0e].{7}\.FIT", ""),
    "R, SAS, SPSS or Stata data": (rb"RD[AX]\d\n|\$FL2|<stata_dta>", ".rds .rdata .sas7bdat"),
    "YAML or TOML": (rb"%YAML", ".yaml .yml .toml"),
}


def read_table(path: Path, options: Options) -> Table:
    if path != STANDARD_INPUT and path.is_file():
        return _read_file(path, options)
    if path == STANDARD_INPUT:
        return _read_stream(sys.stdin.buffer, "", options)
    with path.open("rb") as pipe:
        return _read_stream(pipe, path.suffix, options)


def is_fragile(path: Path) -> bool:
    """Whether damage in the file can crash or stall the library that reads it."""
    if path == STANDARD_INPUT or not path.is_file():
        return False
    with path.open("rb") as file:
        return _recognise(FORMATS, file.read(START_BYTES), path.suffix.lower()) in ("MAT", "HDF5")


def _read_file(path: Path, options: Options, may_be_packed: bool = True) -> Table:
    with path.open("rb") as file:
        start = file.read(START_BYTES)
    suffix = path.suffix.lower()
    for pattern, (packing, unpack) in PACKINGS.items():
        if re.match(pattern, start):
            if not may_be_packed:
                raise ValueError("it is packed twice; unpack it first")
            with unpack(path) as stream:
                inner = Path(path.stem).suffix if suffix in (".gz", ".bz2", ".xz") else suffix
                return _read_stream(stream, inner, options, packing)
    if suffix in (".pkl", ".pickle") or re.match(rb"\x80[\2-\5]", start):
        raise ValueError("files are never unpickled; save the data as NPY or CSV")
    unread = [name for name, (_, suffixes) in UNREAD.items() if suffix in suffixes.split()]
    if not unread and (kind := _recognise(FORMATS, start, suffix)):
        return _reader(kind, FORMATS[kind], options)(path, options)
    unread = [name for name, (mark, _) in UNREAD.items() if re.match(mark, start, re.S)] or unread
    if unread:
        advice = "unpack it first" if "archive" in unread[0] else "export the data as CSV"
        raise ValueError(f"it is {unread[0]}, not text or another format that is read; {advice}")
    notes: list[str] = []
    text = read_utf8(path, options.encoding, notes)
    if not text or text.isspace():
        raise ValueError("it has no samples: the file is empty")
    kind = _recognise(TEXT_FORMATS, text[: 16 * START_BYTES], suffix) or "text"
    table = _reader(kind, TEXT_FORMATS[kind], options)(text, options)
    table.notes[:0] = notes
    return table


def _recognise(formats: dict[str, Format], start: bytes, suffix: str) -> str | None:
    by_start = [kind for kind, form in formats.items() if re.match(form.start, start, re.S)]
    by_suffix = [kind for kind, form in formats.items() if suffix in form.suffixes.split()]
    return next(iter(by_start + by_suffix), None)


def _reader(kind: str, form: Format, options: Options) -> Callable[..., Table]:
    for option in ("variable", "sheet", "transpose"):
        if getattr(options, option) not in (None, False) and option not in form.options:
            kinds = [k for k, other in (FORMATS | TEXT_FORMATS).items() if option in other.options]
            raise ValueError(f"`{option}` is for {', '.join(kinds)} files, and this is {kind}")
    module, function = form.reader.split(".")
    return getattr(import_module(f"{__name__}.{module}"), function)


def _read_stream(
    stream: IO[bytes] | BufferedIOBase, suffix: str, options: Options, packing: str = ""
) -> Table:
    """Through a temporary file, since the readers seek. A memory map outlives the file."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"data{suffix}")
        with named_damage(packing or "readable"):
            block = stream.read(BLOCK_BYTES)
        is_text = _recognise(FORMATS, block[:START_BYTES], suffix.lower()) is None
        limit = limits.TEXT_BYTES if is_text else limits.ARRAY_BYTES
        with path.open("wb") as file:
            while block:
                file.write(block)
                limits.check_size("unpacked, it" if packing else "it", file.tell(), limit)
                with named_damage(packing or "readable"):
                    block = stream.read(BLOCK_BYTES)
        return _read_file(path, options, may_be_packed=not packing)
