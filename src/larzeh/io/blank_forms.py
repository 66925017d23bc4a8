"""Blank survey forms: a workbook to fill in Excel, and an XLSForm for KoboToolbox or ODK."""

from pathlib import Path

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.utility import xl_range_abs

from larzeh.io.writers import write_workbook
from larzeh.survey.questions import ANSWERS, FIELDS, HINTS, UNKNOWN_ANSWER, Wording

FORM_ROWS = 5000
_A4 = 9  # Excel's code for the paper size
TITLE = Wording("larzeh_arya", "Rapid vulnerability survey (Arya method)", "برداشت سریع آسیب‌پذیری (روش آریای تکمیل‌شده)")

# The number of storeys stands for the height question, and is easier to get right.
_GROUPS = {
    Wording("building", "Building", "ساختمان"): ("id", "district", "important", "year_built", "storeys"),
    Wording("ground", "Ground", "ساختگاه"): ("slope", "soil", "foundation"),
    Wording("system", "Structure", "سازه و سقف"): ("structure", "floor", "openings", "regularity"),
    Wording("condition", "Condition", "وضعیت"): ("projections", "facade", "quality", "extension"),
}
_CHOICES = {
    "important": (Wording("no", "No", "خیر"), Wording("yes", "Yes", "بله")),
    **{question: (*answers, UNKNOWN_ANSWER) for question, answers in ANSWERS.items() if question != "height"},
}
_WHOLE_NUMBERS = {"storeys": (1, 150), "year_built": (1000, 2200)}


def write_form_workbook(path: Path) -> None:
    """A row for each building under a line of guidance, in the current language's wording."""
    book = xlsxwriter.Workbook(str(path))
    persian = TITLE.label == TITLE.persian
    sheet, lists = book.add_worksheet("forms"), book.add_worksheet("lists")
    lists.hide()
    if persian:
        sheet.right_to_left()
    base = {"font_name": "Tahoma", "font_size": 10, "reading_order": 2 if persian else 1}
    boxed = base | {"text_wrap": True, "border": 1, "border_color": "#B8C2CC"}
    guidance = book.add_format(
        boxed | {"font_size": 9, "font_color": "#56626D", "bg_color": "#F3F5F7", "valign": "top"}
    )
    heading = book.add_format(boxed | {"bold": True, "font_color": "white", "bg_color": "#1F4E79", "valign": "vcenter"})
    # As text, so that Excel keeps the zeros of 007.
    as_text, general = book.add_format(base | {"num_format": "@"}), book.add_format(base)
    sheet.write_string(0, 0, TITLE.label, book.add_format(base | {"bold": True, "font_size": 13}))
    for column, name in enumerate([*(name for names in _GROUPS.values() for name in names), "lon", "lat"]):
        labels = [choice.label for choice in _CHOICES.get(name, ())]
        width = max([17, *(len(label) + 2 for label in labels)])
        sheet.set_column(column, column, width, as_text if name in ("id", "district") else general)
        sheet.write_string(1, column, HINTS[name].label, guidance)
        sheet.write_string(2, column, FIELDS[name].label, heading)
        rule = None
        if labels:
            lists.write_column(0, column, labels)
            rule = {"validate": "list", "source": "=lists!" + xl_range_abs(0, column, len(labels) - 1, column)}
        elif name in _WHOLE_NUMBERS:
            least, most = _WHOLE_NUMBERS[name]
            rule = {"validate": "integer", "criteria": "between", "minimum": least, "maximum": most}
        if rule:
            sheet.data_validation(3, column, 2 + FORM_ROWS, column, rule | {"error_message": HINTS[name].label})
    for row, height in enumerate((26, 80, 32)):
        sheet.set_row(row, height)
    sheet.freeze_panes(3, 1)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(2, 0)
    sheet.repeat_rows(2)
    sheet.repeat_columns(0)
    sheet.hide_gridlines(0)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def _in_both(kind: str, wording: Wording) -> dict[str, str]:
    return {f"{kind}::Persian (fa)": wording.persian, f"{kind}::English (en)": wording.english}


def _question(name: str, kind: str, required: bool = False) -> dict[str, str]:
    row = {"type": kind, "name": name, **_in_both("label", FIELDS[name]), **_in_both("hint", HINTS[name])}
    limits = _WHOLE_NUMBERS.get(name)
    return row | {
        "required": "yes" if required else "",
        "constraint": ". >= {} and . <= {}".format(*limits) if limits else "",
    }


def write_xlsform(path: Path) -> None:
    survey = []
    for group, names in _GROUPS.items():
        survey.append({"type": "begin_group", "name": group.key, **_in_both("label", group)})
        for name in names:
            kind = f"select_one {name}" if name in _CHOICES else "integer" if name in _WHOLE_NUMBERS else "text"
            survey.append(_question(name, kind, required=name in _CHOICES or name == "id"))
        survey.append({"type": "end_group"})
    survey += [_question("location", "geopoint"), _question("photo", "image")]
    choices = [
        {"list_name": name, "name": choice.key, **_in_both("label", choice)}
        for name, options in _CHOICES.items()
        for choice in options
    ]
    settings = {"form_title": TITLE.persian, "form_id": TITLE.key, "version": "1", "default_language": "Persian (fa)"}
    sheets = {"survey": survey, "choices": choices, "settings": [settings]}
    write_workbook({name: pd.DataFrame(rows).fillna("") for name, rows in sheets.items()}, path)
