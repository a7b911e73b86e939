"""Scenarios as plain data and back, the template, the JSON Schema and the manual's examples."""

import json
import re
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator

from scenarios.loading import load
from scenarios.reading.document import from_document
from scenarios.reading.schema import json_schema
from scenarios.writing import convert, template, to_document
from shopweave_base.errors import InputError
from tests.scenarios.texts import SHOP
from tests.sim.gate_shop import GONE, edited, paths

ROOT = Path(__file__).parents[2]
EVERY_KEY = ROOT / "tests" / "format_1" / "scenario.yaml"
FILES = [EVERY_KEY, *sorted((ROOT / "scenarios").rglob("*.yaml"))]
DOCUMENT = to_document(load(EVERY_KEY))
ODD = [GONE, None, True, -1, 0, 3, 0.25, 1e-300, 1e14, 1e400, "", " ", "bay", "Weld", "frame", "5%"]
ODD += [[], {}, [1, 2], [[1]], {"x": 1}, {"Weld": None}]


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_scenario_comes_back_from_json_and_both_forms_fit_the_schema(file):
    scenario = load(file)
    document = json.loads(json.dumps(to_document(scenario)))
    assert from_document(document) == scenario
    for data in (document, yaml.safe_load(file.read_bytes())):
        Draft202012Validator(json_schema()).validate(data)


def test_the_published_schema_is_the_models():
    """To renew it: python -m scenarios.reading.schema > docs/scenario.schema.json"""
    assert json.loads((ROOT / "docs" / "scenario.schema.json").read_bytes()) == json_schema()


def test_the_schema_rejects_a_misspelt_key():
    data = yaml.safe_load(SHOP.replace("release", "relaese"))
    assert not Draft202012Validator(json_schema()).is_valid(data)


@pytest.mark.filterwarnings("error")
def test_the_template_loads_as_it_is_and_with_its_examples_switched_on(loaded):
    assert [job.name for job in loaded(template()).jobs] == ["Bracket#1", "Bracket#2", "Hinge"]
    work, _, extras = template().partition("# machines:")
    work = re.sub(r"# (time_step|objective|speed|start):", r"\1:", work)
    full = loaded(work + "machines:" + extras.replace("\n# ", "\n"))
    assert (full.objective, full.disturbances.noise) == ("tardiness", 0.1)
    assert full.machines[0].downtime == ((20, 25),)


def test_the_manuals_examples_load_and_it_names_every_key(loaded):
    page = (ROOT / "docs" / "scenarios.md").read_text(encoding="utf-8")
    scenario = loaded("".join(re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)))
    assert (len(scenario.jobs), scenario.disturbances.noise) == (3, 0.1)
    schema, named = json_schema(), set(re.findall(r"[`.](\w+)(?=[`.])", page))
    # These have pages of their own.
    apart = ("Layout", "Lane", "Node", "RingGrid", "Table", "Zone", "Battery", "Type")
    sections = [schema, *(part for n, part in schema["$defs"].items() if not n.startswith(apart))]
    assert [key for part in sections for key in part["properties"] if key not in named] == []


def test_converting_a_scenario_is_refused_as_needless():
    with pytest.raises(InputError, match="needs no converting"):
        convert(EVERY_KEY)


@settings(max_examples=400)
@given(st.sampled_from(list(paths(DOCUMENT))), st.sampled_from(ODD))
def test_any_value_anywhere_is_refused_clearly_or_survives_a_round_trip(path, value):
    try:
        scenario = from_document(edited(DOCUMENT, {path: value}))
    except InputError as error:
        assert error.key
        assert error.message.endswith((".", "?"))
    else:
        assert from_document(json.loads(json.dumps(to_document(scenario)))) == scenario


@settings(max_examples=200)
@pytest.mark.filterwarnings("ignore")
@given(
    st.integers(0, len(SHOP)), st.integers(0, 5), st.text("{}[]:,-&*!|>?#%'\" \n\t\\<1", max_size=3)
)
def test_any_damage_to_the_text_gives_a_scenario_or_names_the_file(
    tmp_path_factory, position, length, insert
):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text(SHOP[:position] + insert + SHOP[position + length :], encoding="utf-8")
    try:
        assert load(path).jobs
    except InputError as error:
        assert error.file == str(path)
