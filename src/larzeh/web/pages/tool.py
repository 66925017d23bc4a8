"""The course that every page with one form and one result takes."""

from collections.abc import Callable, Sequence
from typing import Any

from fastapi import Response

from larzeh.web.fields import Group
from larzeh.web.forms import Form
from larzeh.web.responses import page

Answer = Response | dict[str, Any]  # a file to send, or what the template shows as `result`


def tool_page(template: str, form: Form, groups: Sequence[Group], work: Callable[[Form], Answer]) -> Response:
    form.groups = groups
    answer: Answer = {}
    if form.action:
        with form.attempt():
            answer = work(form)
    return answer if isinstance(answer, Response) else page(template, form=form, result=answer)
