"""Measures a zipped workbook before it is loaded.

A sheet is loaded as a full rectangle, so one stray cell in a far corner can take gigabytes.
"""

import re
from io import BytesIO
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from sonoprop.plugin import SonopropError, limits

_FILLED_CELL = re.compile(rb"""[<:]c\s(?:[^<>]*?\s)?r=["']([A-Z]+)(\d+)["'][^<>]*(?<!/)>""")
_PIECE, _OVERLAP = 1 << 22, 1 << 10


def check_size(raw: bytes, name: str) -> None:
    with ZipFile(BytesIO(raw)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(unpacked, limits.UNPACKED_BYTES, f"{name}: the unpacked size in bytes")
        for member in archive.namelist():
            if member.endswith(".xml"):
                with archive.open(member) as stream:
                    (_check_ods if member == "content.xml" else _check_xlsx)(stream, name)


def _check_extent(rows: int, columns: int, name: str) -> None:
    if rows * columns > limits.CELLS:
        raise SonopropError(
            f"{name}: a sheet reaches to row {rows:,} and column {columns:,}, which is past the "
            f"limit of {limits.CELLS:,} cells. Delete any stray cell far from the table."
        )


def _check_xlsx(stream: IO[bytes], name: str) -> None:
    rows, columns, piece = 0, 0, b""
    while more := stream.read(_PIECE):
        piece = piece[-_OVERLAP:] + more
        if cells := _FILLED_CELL.findall(piece):
            letters, numbers = map(set, zip(*cells, strict=True))
            rows = max(rows, *(int(number[:12]) for number in numbers))
            columns = max(columns, *map(_column_number, letters))
            _check_extent(rows, columns, name)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * int(26**i) for i, letter in enumerate(letters[8::-1]))


def _check_ods(stream: IO[bytes], name: str) -> None:
    """Rows and cells carry counts of repeats, which matter only up to the last filled cell."""
    row = column = widest = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, widest
        repeats = attributes.get("table:number-rows-repeated") or attributes.get(
            "table:number-columns-repeated", ""
        )
        count = int(repeats[:12]) if repeats.isdecimal() else 1
        if tag == "table:table":
            row = widest = 0
        elif tag == "table:table-row":
            row, column = row + count, 0
        elif tag.endswith("table-cell"):
            column += count
            if "office:value-type" in attributes:
                widest = max(widest, column)
                _check_extent(row, widest, name)

    def refuse_entity(*_: object) -> None:
        raise SonopropError(f"{name}: the workbook declares XML entities, which are not expanded.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    parser.ParseFile(stream)
