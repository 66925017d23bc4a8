"""XML with no entities, no outside references and a limit on nesting."""

import re
from io import StringIO
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from larzeh.errors import InputError
from larzeh.i18n import _
from larzeh.io import limits
from larzeh.io.decoding import decode
from larzeh.io.files import FilePath, read_bytes

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")


def read_xml(path: FilePath) -> Element:
    """The root element of a file. Tags keep their {namespace}."""
    return parse_xml(read_bytes(path, limits.XML_BYTES), path)


def parse_xml(data: bytes, file: FilePath) -> Element:
    text = _text(data, file)
    content = text.lstrip()
    depth = 0
    try:
        events = iterparse(StringIO(content), events=("start", "end"))
        for event, _element in events:
            depth += 1 if event == "start" else -1
            if depth > limits.XML_DEPTH:
                raise InputError(
                    _("The XML is nested more than {most} levels deep. Export it again.", most=limits.XML_DEPTH),
                    file=file,
                )
    except DefusedXmlException:
        raise InputError(
            _("The XML declares entities, which are never expanded. Remove its DOCTYPE and write the values out."),
            file=file,
        ) from None
    except ParseError as error:
        raise InputError(
            _("The XML is not well formed ({reason}). Mend it at this line.", reason=str(error).partition(":")[0]),
            file=file,
            row=error.position[0] + text.count("\n", 0, len(text) - len(content)),
        ) from None
    root: Element = events.root
    return root


def _text(data: bytes, file: FilePath) -> str:
    """Editors change a file's encoding and leave its declaration, so that counts only where UTF-8 does not fit."""
    if declared := _DECLARED.match(data):
        for encoding in ("utf-8", declared[1].decode()):
            try:
                if not encoding.lower().startswith(("utf-16", "utf-32")):
                    return data.decode(encoding)
            except (UnicodeError, LookupError):
                continue
    return decode(data, file)
