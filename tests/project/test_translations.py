import re

from larzeh.i18n import catalogue
from tools import translations

MESSAGES = translations.source_messages([translations.PACKAGE])


def test_every_message_has_its_persian():
    assert len(MESSAGES) > 1000
    assert [message for message in MESSAGES if message not in catalogue("fa")] == []


def test_no_translation_is_left_over():
    assert set(catalogue("fa")) - set(MESSAGES) == set()


def test_translations_keep_their_fields_and_use_persian_letters():
    for english, persian in catalogue("fa").items():
        assert translations.fields(english) == translations.fields(persian), english
        assert not re.search("[يك]", persian) or re.search("[يك]", english), persian
