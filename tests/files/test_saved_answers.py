"""Answers belong to the list for which they were given."""

import pytest

from engine.files.inputs import Inputs
from engine.files.intake import with_edits, with_places, with_settled_place, with_upload
from engine.files.mapping.questions import with_options
from engine.files.saved_rules import rules_file, with_rules
from engine.files.settings_file import read_settings
from engine.model.settings import Settings


def rows(*lines, header="lat,lon,frequency"):
    return "\n".join([header, *lines]).encode()


PARIS = rows(*(f"2.3{k},48.8{k},4" for k in range(6)))
MUNICH = rows(*(f"48.1{k},11.5{k},4" for k in range(6)))


def uploaded(data, inputs=None, **answers):
    inputs = with_upload(inputs or Inputs(), "customers", data, "list.csv")
    return inputs.changed(settings=with_options(inputs.settings, "customers", **answers))


def first(inputs):
    customer = inputs.read().customers[0]
    return round(customer.lat), customer.interval_days


@pytest.fixture(scope="module")
def saved():
    return rules_file(uploaded(PARIS, swap=True, interval_unit="per month"))


@pytest.mark.parametrize("fingerprinted", [True, False])
def test_loaded_rules_leave_another_file_s_reading_alone_and_say_so(saved, fingerprinted):
    rules = read_settings(saved if fingerprinted else saved.replace(b"given_for", b"#"))
    inputs, (note,) = with_rules(uploaded(MUNICH, interval_unit="weeks"), rules)
    assert first(inputs) == (48, 28)
    assert note.facts["keys"] == ("interval_unit", "swap")
    later = uploaded(MUNICH, with_rules(Inputs(), rules)[0]).read()
    assert {finding.remedy.kind for finding in later.findings} > {"answers_of_another_file"}
    assert any(finding.question for finding in later.findings)


def test_they_hold_for_next_month_s_export_of_the_same_list_in_either_order(saved):
    rules, grown = read_settings(saved), PARIS + b"\n2.4,48.9,4"
    assert first(with_rules(uploaded(grown), rules)[0]) == first(uploaded(grown, with_rules(Inputs(), rules)[0]))
    assert first(with_rules(uploaded(grown), rules)[0])[0] == 49


def test_the_command_line_checks_saved_answers_but_trusts_written_ones(saved, tmp_path):
    (path := tmp_path / "munich.csv").write_bytes(MUNICH)
    assert Inputs.open(path, settings=read_settings(saved)).settings.reading.customers.swap is None
    assert Inputs.open(path, settings=with_options(Settings(), "customers", swap=True)).settings.reading.customers.swap


def test_a_chosen_country_outlives_only_a_replacement_by_the_same_list():
    inputs = uploaded(rows("Graz", "Linz", "Wels", header="town"), country="AT")
    for towns, country in ((("Graz", "Linz", "Wels", "Steyr"), "AT"), (("Lyon", "Lille", "Nantes"), None)):
        assert uploaded(rows(*towns, header="town"), inputs).settings.reading.customers.country == country


def with_town(inputs, row, town):
    cells = inputs.customers.cells.copy()
    cells.loc[row, "town"] = town
    return with_edits(inputs, "customers", inputs.customers.with_cells(cells))


def test_a_settled_place_can_be_undone_and_moves_when_its_address_is_corrected():
    inputs = uploaded(rows("Kiel", "Flensburg", "Nirgendhausen", header="town"), country="DE")
    (doubt,) = inputs.read().tables["customers"].survey.doubts
    settled = with_settled_place(inputs, "customers", doubt.label, (54.5, 9.5, "town"))
    assert (settled.read().customers[2].lat, settled.read().tables["customers"].survey.doubts) == (54.5, [])
    assert len(with_settled_place(settled, "customers", doubt.label, None).read().customers) == 2
    for before in (settled, with_places(inputs, "customers", {4: (54.5, 9.5, "street")})):
        assert round(with_town(before, 4, "Dresden").read().customers[2].lat) == 51
        assert with_town(before, 4, "Anderswohausen").read().tables["customers"].survey.doubts


def test_namesakes_are_offered_nearest_first():
    inputs = uploaded(rows("Salem", "Boston", header="town"), country="US")
    doubt = next(each for each in inputs.read().tables["customers"].survey.doubts if each.label == "Salem")
    boston = inputs.read().customers[-1]
    distances = [spot.km_to(type(spot)("", boston.lat, boston.lon)) for spot in doubt.choices]
    assert distances == sorted(distances)
    assert len(distances) > 3
