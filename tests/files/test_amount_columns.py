"""Revenue and other numeric columns are read once, in the file's own style of numbers."""

from dataclasses import replace

import pandas as pd
import pytest

import engine
from engine.files.cells.amount_cells import parse_amounts
from engine.files.inputs import Inputs
from engine.files.intake import with_answer
from engine.model.errors import NotAnAmount
from tests.projects.examples import sheet


@pytest.mark.parametrize(
    ("texts", "amounts"),
    [
        (["€ 1.234,50", "1.000 €", "", "12", "n/a"], [1234.5, 1000, 0, 12, 0]),
        (["$12,000", "$950", "($300)", "-$1,200.25"], [12000, 950, -300, -1200.25]),
        (["1 250 zł", "3,5 tys. PLN", "1,2 mln", "800,-"], [1250, 3500, 1.2e6, 800]),
        (["1.234", "2.5", "1.5e+06"], [1.234, 2.5, 1.5e6]),
        (["CHF 1'200.50", "12,34,567", "0.125"], [1200.5, 1234567, 0.125]),
    ],
)
@pytest.mark.parametrize("decimal", ["", ".", ","])
def test_amounts_are_read_as_people_write_them(texts, amounts, decimal):
    assert parse_amounts(pd.Series(texts), decimal).values.tolist() == amounts


@pytest.mark.parametrize("second", ["high", "£5", "1.2.3", "10-20", "5%", "inf"])
def test_a_cell_that_is_no_amount_is_refused(second):
    with pytest.raises(NotAnAmount) as refusal:
        parse_amounts(pd.Series(["€4", second]))
    assert refusal.value.position == 1


def test_the_refusal_names_file_row_and_column(tmp_path):
    (file := tmp_path / "shops.csv").write_text("lat,lon,Sales\n52,21,100\n52.1,21,lots\n")
    assert engine.load(file, rep_count=1).measures == []
    with pytest.raises(engine.InputError, match=r"shops.csv.*row 3.*Sales.*lots.*Write a number"):
        engine.load(file, rep_count=1, settings=engine.Settings(balance={"columns": {"sales": 0.1}}))


def shops(decimal, first, second="950", header="Sales"):
    text = f"lat;lon;{header}\n52{decimal}10;21{decimal}01;{first}\n52{decimal}12;21{decimal}03;{second}\n"
    return Inputs(sheet(text, "shops.csv"), rep_count=1)


def doubts(inputs):
    return [finding for finding in inputs.read().findings if finding.remedy.kind == "mark_in_doubt"]


@pytest.mark.parametrize(
    ("decimal", "first", "second", "value", "doubted"),
    [
        (",", "1.234", "950", 1234, False),
        (".", "1,234", "950", 1234, False),
        (".", "1.234", "950", 1.234, True),
        (",", "1,234", "950", 1.234, True),
        (".", "€ 1.234", "€ 950", 1234, True),
        (".", "1.234", "2.5", 1.234, False),
        (".", "1.234", "1.250.000", 1234, False),
    ],
)
def test_the_column_and_then_the_file_decide_and_a_doubt_is_told(decimal, first, second, value, doubted):
    inputs = shops(decimal, first, second)
    assert inputs.read().require().amounts("Sales")[0] == value
    assert [(finding.row, finding.column) for finding in doubts(inputs)] == [(2, "Sales")] * doubted


def test_a_file_that_shows_no_style_gets_a_warning_too():
    assert doubts(Inputs(sheet("lat;lon;Sales\n52;21;1.234\n53;21;950\n", "shops.csv"), rep_count=1))


def test_an_answer_settles_the_doubt():
    (doubt,) = doubts(inputs := shops(".", "1.234"))
    answered = [with_answer(inputs, answer) for answer in doubt.question.answers]
    assert [each.read().require().amounts("Sales")[0] for each in answered] == [1.234, 1234]
    assert not any(map(doubts, answered))


def test_a_cell_is_the_same_number_to_a_rule_and_in_a_sum():
    problem = shops(".", "1.234", "2", header="importance").read().require()
    assert problem.amounts("importance").tolist() == [c.importance for c in problem.customers] == [1.234, 2]


def test_a_column_that_a_script_adds_or_changes_is_read_in_the_file_s_style():
    problem = shops(".", "1.234").read().require()
    changed = replace(problem, uploaded=problem.uploaded.assign(Sales=["2.345", "7"], score=["1,000", "3"]))
    assert (changed.amounts("Sales").tolist(), changed.amounts("score").tolist()) == ([2.345, 7], [1000, 3])


def test_a_column_that_was_read_is_not_parsed_again(monkeypatch):
    problem = shops(",", "1.234").read().require()
    monkeypatch.setattr("engine.files.cells.amount_cells.parse_amounts", None)
    assert problem.with_settings(balance={"columns": {"revenue": 0.1}}).amounts("revenue").tolist() == [1234, 950]


def test_a_list_of_sales_without_rows_is_refused_in_words():
    with pytest.raises(engine.InputError, match="no usable customer"):
        Inputs(sheet("lat,lon,Sales\n", "shops.csv"), rep_count=1).read().require()
