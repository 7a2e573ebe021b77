"""A workbook: a summary, and a sheet for each table."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from sonoprop.plugin import Column, Exporter, Report, SonopropError, Table, hookimpl
from sonoprop_plugins.exporters.display import shown_columns

_EXCEL_ROWS = 1_048_576
_DIGITS = 6


class Xlsx(Exporter):
    """An Excel workbook in display units: a summary, and a sheet for each table."""

    name = "xlsx"
    extensions = (".xlsx",)

    def write(self, report: Report, path: Path) -> None:
        from xlsxwriter import Workbook
        from xlsxwriter.exceptions import FileCreateError

        book = Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False})
        _summary(book, report)
        for step, name, table in report.tables():
            if len(table) >= _EXCEL_ROWS:
                raise SonopropError(f"{step}.{name} has more rows than a sheet holds. Use csv.")
            _sheet(book, _sheet_name(book, step, name), table)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from error


def _summary(book: Any, report: Report) -> None:
    sheet = book.add_worksheet("Summary")
    sheet.set_column(0, 0, 14, book.add_format({"valign": "top"}))
    sheet.set_column(1, 1, 110, book.add_format({"text_wrap": True, "valign": "top"}))
    sheet.write_string(0, 0, report.title or "sonoprop", book.add_format({"bold": True}))
    lines = [("Warning", text) for text in report.warnings]
    for name, step in report.items():
        lines += [("", ""), ("Step", f"{name} ({step.task})")]
        lines += [("Note", text) for text in step.notes]
        lines += [("Source", text) for text in step.citations]
    for row, line in enumerate(lines, 1):
        sheet.write_row(row, 0, line)


def _sheet(book: Any, name: str, table: Table) -> None:
    sheet = book.add_worksheet(name)
    heading = book.add_format({"bold": True, "bottom": 1, "align": "center"})
    for index, column in enumerate(shown_columns(table)):
        values = column.values.tolist()
        if column.values.dtype.kind == "f":
            style = book.add_format({"num_format": _number_format(column.values)})
            values, width = [value if math.isfinite(value) else None for value in values], 10
        else:
            style, width = None, max((len(str(value)) for value in values), default=0)
        sheet.set_column(index, index, min(max(width, len(column.header)), 60) + 3)
        sheet.write_string(0, index, column.header, heading)
        sheet.write_column(1, index, values, style)
    sheet.freeze_panes(1, 0)


def _number_format(values: Column) -> str:
    """Six significant digits for the largest value, or fewer where the values have no more."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not sizes.size:
        return "0"
    if sizes.max() >= 1e7 or sizes.max() < 1e-3:
        return "0.0000E+00"
    most = max(_DIGITS - 1 - math.floor(math.log10(sizes.max())), 0)
    exact = (n for n in range(most) if np.allclose(sizes.round(n), sizes, rtol=1e-12, atol=0))
    return f"{0:.{next(exact, most)}f}"


def _sheet_name(book: Any, step: str, table: str) -> str:
    """Legal and unique: at most 31 characters, and none of []:*?/\\."""
    taken = {name.casefold() for name in book.sheetnames}
    count, suffix = 1, ""
    while True:
        tail = f" {table[:18]}{suffix}"
        name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", step[: 31 - len(tail)] + tail)
        if name.casefold() not in taken:
            return name
        count += 1
        suffix = f" {count}"


@hookimpl
def register_exporters() -> list[type[Exporter]]:
    return [Xlsx]
