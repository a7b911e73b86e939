"""Files as people save and type them give the same shop as the clean file."""

import json
import re

import pytest
import yaml

from shopweave_base.errors import InputWarning
from tests.scenarios.texts import SHOP, shop

SAVED = {
    "with a byte-order mark": SHOP.encode("utf-8-sig"),
    "as UTF-16": SHOP.encode("utf-16"),
    "as UTF-16 with no mark": SHOP.encode("utf-16-be"),
    "as UTF-32": SHOP.encode("utf-32"),
    "in a declared code page": f"# coding: cp850\n{SHOP}".encode("cp850"),
    "with CRLF": SHOP.replace("\n", "\r\n"),
    "with CR": SHOP.replace("\n", "\r"),
    "with empty lines and stray spaces": SHOP.replace("\n", " \t\n\t\n").replace(": ", " :  "),
    "with no-break spaces from a web page": re.sub("(?<=[\n:-]) ", "\xa0", SHOP),
    "with keys in capitals": re.sub(
        r"\b(name|layout|nodes|from|time|load|jobs|operations|machines|true)\b",
        lambda key: key[0].upper(),
        SHOP,
    ),
    "with quoted numbers": re.sub(r"\d[\d.]*", r'"\g<0>"', SHOP),
    "with a decimal comma": shop("1.5", "1,5"),
    "with document markers": f"---\n{SHOP}...\n",
    "with an anchor and a merge": shop("a: {", "a: &a {").replace("x: 2, y: 0", "<<: *a, x: 2"),
    "as JSON": json.dumps(yaml.safe_load(SHOP), indent="\t"),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_the_shop_is_the_same_when_saved(loaded, content):
    assert loaded(content) == loaded(SHOP)


def test_a_western_code_page_is_read_with_a_warning_that_shows_the_guess(loaded):
    with pytest.warns(InputWarning, match='shop.yaml:1: .* "Türen" looks wrong'):
        assert loaded(SHOP.encode("cp1252")) == loaded(SHOP)


@pytest.mark.parametrize(("name", "encoding"), [("Дверь", "cp1251"), ("车门", "gbk")])
def test_another_code_page_is_not_guessed(refusal, monkeypatch, name, encoding):
    monkeypatch.setattr("locale.getencoding", lambda: "cp1252")
    message = refusal(shop("Türen", "x").replace("Door", name).encode(encoding))
    assert re.fullmatch(r"shop.yaml:14: .*Save the file as UTF-8\.", message)


def test_one_stray_byte_does_not_garble_a_utf_8_file(refusal):
    message = refusal(SHOP.encode() + b"# caf\xe9")
    assert message.startswith("shop.yaml:19: the file is UTF-8, but a character on this line")


def test_a_decimal_comma_between_braces_is_one_number(loaded):
    step = loaded(shop("{Saw: 4}", "{Saw: 4,5, Press: 2}")).jobs[0].operations[0]
    assert step.machines == {"Saw": 4.5, "Press": 2}


@pytest.mark.parametrize("name", ["NO", "on", "010", "1e3", "1:30", "null", "1.10", "2026-01-01"])
def test_a_name_stays_text_wherever_it_stands(loaded, name):
    text = re.sub(r"\b(Türen|Door|cut|Saw|a)\b", name, shop("name: bend", "after: [cut]"))
    scenario = loaded(text)
    job = scenario.jobs[0]
    assert {scenario.name, job.name, job.operations[0].name, *job.operations[1].after} == {name}
    assert (scenario.layout.stations[name], job.operations[0].machines) == (name, {name: 4})
