import gzip
import json
import zipfile
from dataclasses import fields, is_dataclass, replace
from io import BytesIO
from random import Random

import numpy as np
import pandas as pd
import pytest

from engine.files.exports.plan_files import export_files
from engine.files.inputs import Inputs
from engine.model.errors import InputError
from engine.model.people import Customer, OneOffVisit, Rep
from engine.model.settings import Costs
from engine.planning import sampled_future
from engine.projects.project import Project
from engine.projects.project_file import FORMAT, project_bytes, read_project
from engine.projects.serialisers import stored_records
from engine.projects.serialisers.stored_results import SavedRoads
from tests.projects import examples

NOT_KEPT = {"key", "current", "undo", "edited_from"}


def reopened(data, **options):
    return read_project(BytesIO(data), "spring.tplan", **options)


def rezipped(data, change, **options):
    with zipfile.ZipFile(BytesIO(data)) as old, zipfile.ZipFile(out := BytesIO(), "w", **options) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return out.getvalue()


def assert_same(saved, opened, where="project"):
    """Walk the classes as they are today, so that a new field fails here until the format holds it."""
    if isinstance(opened, SavedRoads):
        assert (opened.name, opened.zones) == (saved.name, saved.zones)
    elif isinstance(saved, pd.DataFrame):
        pd.testing.assert_frame_equal(saved, opened, check_dtype=bool(len(saved)), check_exact=True, obj=where)
    elif isinstance(saved, np.ndarray):
        np.testing.assert_array_equal(saved, opened, where, strict=True)
    elif is_dataclass(saved):
        for name in {field.name for field in fields(saved)} - NOT_KEPT:
            assert_same(getattr(saved, name), getattr(opened, name), f"{where}.{name}")
    elif isinstance(saved, tuple):
        assert isinstance(opened, tuple), where
        for pair in zip(saved, opened, strict=True):
            assert_same(*pair, where)
    else:
        assert saved == opened, where


def test_everything_that_was_saved_comes_back():
    project = examples.project()
    opened = reopened(project_bytes(project))
    assert_same(project, opened)
    assert opened.scenario.name == "Own times"
    assert [scenario.up_to_date for scenario in opened.scenarios] == [True, True, False]
    assert opened.scenario.comparison_with(opened.scenarios[0].result)
    assert export_files(opened.scenarios[0].result.plan) == export_files(project.scenarios[0].result.plan)


@pytest.mark.parametrize(
    ("layout", "record"),
    [(stored_records.CUSTOMERS, Customer), (stored_records.REPS, Rep), (stored_records.ONE_OFFS, OneOffVisit)],
)
def test_the_format_has_a_place_for_every_field_of_a_record(layout, record):
    assert set(layout.fields) == {field.name for field in fields(record)}


def test_a_result_opens_without_reading_its_sheets(monkeypatch):
    data = project_bytes(examples.project())
    monkeypatch.setattr(Inputs, "read", None)
    plan = reopened(data).scenario.result.plan
    assert plan.problem.travel_source.startswith("uploaded matrix (times.csv)")
    assert plan.problem.customers[0].name == "Café Żak"


def test_a_reopened_plan_is_simulated_on_its_own_roads_or_not_at_all():
    saved = examples.project().scenario.result.plan
    plan = reopened(project_bytes(examples.project())).scenario.result.plan
    assert sampled_future(plan, 1).cost == sampled_future(saved, 1).cost
    elsewhere = replace(plan, problem=replace(plan.problem, roads=replace(plan.problem.roads, name="another map")))
    with pytest.raises(InputError, match="made on another map"):
        sampled_future(elsewhere, 1)


def test_a_duplicated_scenario_takes_almost_no_room():
    project = examples.project()
    assert len(project_bytes(project.added(project.scenarios[0]))) < len(project_bytes(project)) + 700


def test_a_newer_file_asks_for_an_upgrade():
    def newer(name, content):
        return json.dumps(json.loads(content) | {"format": FORMAT + 1}) if name == "project.json" else content

    with pytest.raises(InputError, match=r"spring\.tplan was saved by a newer"):
        reopened(rezipped(project_bytes(Project()), newer))


def with_parts_edited(project, old, new):
    def edit(name, content):
        return gzip.compress(gzip.decompress(content).replace(old, new)) if name.endswith(".gz") else content

    return rezipped(project_bytes(project), edit)


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"town_km"', b'"village_km"'), (b'"quick"', b'"hasty"'), (b'"importance"', b'"urgency"'), (b'"hiring"', b'"x"')],
    ids=["setting", "choice", "field", "study"],
)
def test_something_that_only_a_later_version_knows_asks_for_an_upgrade_too(old, new):
    with pytest.raises(InputError, match="saved by a newer"):
        reopened(with_parts_edited(examples.project(), old, new))


def test_a_setting_that_an_older_file_lacks_takes_its_default():
    opened = reopened(with_parts_edited(examples.project(), b'"currency":"\\u20ac"}', b'"cost_per_km":2}'))
    assert opened.scenario.inputs.settings.costs == Costs(cost_per_km=2)


def test_a_file_with_a_flipped_bit_or_no_end_is_refused_or_opens_unchanged():
    project, random, refused = Project(scenarios=(examples.planned(),)), Random(1), 0
    data = project_bytes(project)
    for attempt in range(120):
        at = random.randrange(len(data))
        broken = data[:at] + (bytes([data[at] ^ 1 << attempt % 8]) + data[at + 1 :] if attempt % 4 else b"")
        try:
            assert_same(project, reopened(broken))
        except InputError:
            refused += 1
    assert refused > 60


@pytest.mark.parametrize("data", [b"", b"lat,lon\n50,20\n", b"PK\5\6" + bytes(18)])
def test_another_kind_of_file_is_named_as_such(data):
    with pytest.raises(InputError, match="damaged, or is not a project file"):
        reopened(data)


def test_a_part_that_swells_is_stopped_at_the_limit():
    data, swollen = project_bytes(Project()), gzip.compress(b" " * 5_000_000)
    assert reopened(data, room=1_000_000).name == "New project"
    with pytest.raises(InputError, match="too large"):
        reopened(rezipped(data, lambda name, old: swollen if name.endswith(".gz") else old), room=1_000_000)


def test_a_file_that_was_zipped_again_opens():
    data = rezipped(project_bytes(examples.project()), lambda _, old: old, compression=zipfile.ZIP_DEFLATED)
    assert_same(examples.project(), reopened(data))
