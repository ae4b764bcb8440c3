from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.files.cells.dates import parse_known_date, parse_last_visit
from engine.files.cells.style import Style
from engine.files.mapping.input_tables import TABLES
from engine.model.errors import InputError

PARSERS = {column.kind.parse for table in TABLES for column in table.known.values()}
PIECES = [*"019-:.,;/°'<>xhNO²٣ ", "12", "24", "99", "2027", "1e999", "0" * 20, "am", "Mo", "Mar", "off", "week", "per"]
texts = st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map("".join).map(str.strip).filter(bool)


@pytest.mark.parametrize("parse", sorted(PARSERS, key=lambda parse: parse.__name__), ids=lambda parse: parse.__name__)
@given(texts)
def test_any_text_gives_a_value_or_a_message(parse, text):
    with suppress(InputError):
        value = parse(text, Style(interval_unit="per month", duration_unit="hours"))
        assert value is not None or parse in (parse_last_visit, parse_known_date)
