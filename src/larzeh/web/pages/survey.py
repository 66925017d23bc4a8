"""One building's twelve answers, scored as they are given; or a workbook of forms, charted."""

from functools import partial

from fastapi import APIRouter, Response

from larzeh.chunks import in_turn
from larzeh.errors import InputError
from larzeh.i18n import _, is_right_to_left
from larzeh.io.blank_forms import write_form_workbook, write_xlsform
from larzeh.io.writers import write_workbook
from larzeh.notices import collect_warnings
from larzeh.quick.survey import score_survey
from larzeh.report.blocks import Bullets, Heading, Report
from larzeh.report.chapters.survey import GRADE_TONES
from larzeh.report.html import render_blocks
from larzeh.report.word import write_word
from larzeh.study.outputs import TableOutput
from larzeh.study.stage import Run, Study
from larzeh.study.stages import survey as stage
from larzeh.survey.advice import REPAIR_LABELS
from larzeh.survey.forms import CONTRADICTIONS
from larzeh.survey.questions import ANSWERS, FIELDS, HINTS, INTENSITIES, QUESTIONS, UNKNOWN_ANSWER
from larzeh.survey.scoring import GRADE_LABELS, ratio_text
from larzeh.web.fields import Field, Group
from larzeh.web.forms import Form, Submitted
from larzeh.web.pages.tool import Answer, tool_page
from larzeh.web.responses import download

router = APIRouter()


@router.api_route("/survey", methods=["GET", "POST"])
def one_building(form: Submitted) -> Response:
    form.action = "show"  # with nothing answered, the ratios are the widest ranges
    questions = [
        Field(
            question,
            FIELDS[question].label,
            hint="" if question == "height" else HINTS[question].label,  # that hint is about a column of storeys
            options={"": UNKNOWN_ANSWER.label} | {answer.key: answer.label for answer in ANSWERS[question]},
        )
        for question in QUESTIONS
    ]
    return tool_page("survey.html", form, [Group(_("The twelve questions"), questions)], _ratios)


def _ratios(form: Form) -> Answer:
    try:
        with collect_warnings():  # they list forms by id; the row's own flags say the same of this one
            row = score_survey([{"id": "1"} | {name: form.text(name) or "" for name in QUESTIONS}]).iloc[0]
    except InputError as error:
        raise InputError(error.problems[0].message, key=error.problems[0].column) from None
    form.warnings += [_(CONTRADICTIONS[flag]) for flag in row["flags"].split()]
    unknown = len(row["unknown"].split())
    gauges = [
        {
            "intensity": intensity,
            "least": row[f"lr_{intensity}_min"],
            "greatest": row[f"lr_{intensity}_max"],
            "ratio": ratio_text(row[f"lr_{intensity}_min"], row[f"lr_{intensity}_max"]),
            "grade": _(GRADE_LABELS[row[f"grade_{intensity}"]]),
            "tone": GRADE_TONES[row[f"grade_{intensity}"]],
        }
        for intensity in INTENSITIES
    ]
    advice = {_("Best single repair"): _(REPAIR_LABELS[row["best_repair"]])}
    if row["main_cause"] in FIELDS:
        advice = {_("Main cause"): FIELDS[row["main_cause"]].label} | advice
    return {"gauges": gauges, "unknown": unknown, "advice": {} if unknown else advice}


@router.api_route("/survey/forms", methods=["GET", "POST"])
def many_buildings(form: Submitted) -> Response:
    fields = [
        Field("forms", _("Filled forms"), "files", _("A workbook, a CSV file, a KoboToolbox export or a GIS layer.")),
        Field("sheet", _("Sheet"), "text", _("Blank to find it by its header.")),
        Field("crs", _("Coordinate system"), "code", _("If the file states none: EPSG:32639")),
    ]
    return tool_page("survey_forms.html", form, [Group(_("The survey"), fields)], _charts)


def _charts(form: Form) -> Answer:
    if form.action == "blank":
        return download("survey-form.xlsx", write_form_workbook)
    if form.action == "phone":
        return download("survey-xlsform.xlsx", write_xlsform)
    path = form.file("forms")
    if path is None:
        raise InputError(_("Choose a file."), key="forms")
    study = Study(path, path.stem, "", 0, (stage.STAGE.name,))
    with collect_warnings(pass_on=True) as warnings:
        survey = stage.prepare(stage.SurveySection(file=path, sheet=form.text("sheet"), crs=form.text("crs")), study)
        result = stage.compute(survey, Run(study, in_turn))
    if form.action == "workbook":
        tables = {each.name: each.frame for each in stage.outputs(survey, result) if isinstance(each, TableOutput)}
        sheets = {"survey_priority": result.priority} | tables
        return download("survey-results.xlsx", partial(write_workbook, sheets, right_to_left=is_right_to_left()))
    chapter = stage.chapter(survey, result)
    if form.action == "word":
        return download("survey-report.docx", partial(write_word, Report(study.title, [chapter], warnings)))
    blocks = [Bullets(chapter.findings), *chapter.blocks, Heading(_("Assumptions")), Bullets(chapter.assumptions)]
    return {"blocks": render_blocks(blocks)}
