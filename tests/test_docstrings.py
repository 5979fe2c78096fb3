"""`help()` is enough: each public name says what it takes and gives, and its examples run."""

import dataclasses
import doctest
import inspect
import re
import shutil

import pytest

import poeverlein as pv
from support import ROOT

PUBLIC = {
    name: thing
    for module in (pv, pv.steps, pv.figures)
    for name in module.__all__
    if inspect.isfunction(thing := getattr(module, name)) or inspect.isclass(thing)
}
FUNCTIONS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
DATACLASSES = [name for name, thing in PUBLIC.items() if dataclasses.is_dataclass(thing)]
UNITS = {
    "km": "km",
    "m": r"\bm\b|metres",
    "deg": "degrees|°",
    "mhz": "MHz",
    "nt": "nT",
    "db": "dB",
    "ms": r"\bms\b|milliseconds",
    "mm": r"\bmm\b",
    "px": "pixel",
    "m3": "m⁻³|cubic metre",
}


def entries(thing, *headings):
    """What the numpydoc sections with these headings say of each name."""
    found = {}
    sections = re.split(r"^(\w[\w ]*)\n-+\n", inspect.getdoc(thing), flags=re.M)[1:]
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        if heading in headings:
            for names, said in re.findall(r"^(\w[\w, ]*?)((?: : .*)?(?:\n    .*)+)", text, re.M):
                found |= dict.fromkeys(names.split(", "), said)
    return found


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_its_result(name):
    signature = inspect.signature(PUBLIC[name])
    assert sorted(entries(PUBLIC[name], "Parameters")) == sorted(signature.parameters)
    if signature.return_annotation not in (None, "None"):
        assert "\nReturns\n-------\n" in inspect.getdoc(PUBLIC[name])


@pytest.mark.parametrize("name", DATACLASSES)
def test_a_class_describes_its_fields(name):
    fields = {field.name for field in dataclasses.fields(PUBLIC[name]) if field.name[0] != "_"}
    assert fields - set(entries(PUBLIC[name], "Parameters", "Attributes")) == set()


def test_a_name_with_a_unit_has_it_spelt_out():
    without = [
        f"{name}: {entry}"
        for name, thing in PUBLIC.items()
        for entry, said in entries(thing, "Parameters", "Attributes").items()
        if "_" in entry and not re.search(UNITS.get(entry.rpartition("_")[2], ""), said)
    ]
    assert without == []


def test_every_public_method_has_a_docstring():
    without = [
        f"{name}.{member}"
        for name, thing in PUBLIC.items()
        if inspect.isclass(thing)
        for member, value in vars(thing).items()
        if member[0] != "_"
        and (inspect.isroutine(value) or isinstance(value, property))
        and not inspect.getdoc(getattr(thing, member))
    ]
    assert without == []


def test_the_types_that_functions_return_are_public():
    returned = " ".join(str(PUBLIC[name].__annotations__["return"]) for name in FUNCTIONS)
    ours = set(re.findall(r"poeverlein\.[\w.]+\.(\w+)", returned))
    assert {"Link", "Route"} <= ours <= set(PUBLIC)


def examples_of(thing):
    return [test for test in doctest.DocTestFinder().find(thing, globs={}) if test.examples]


WITH_EXAMPLES = {name: thing for name, thing in PUBLIC.items() if examples_of(thing)}


def test_the_main_functions_have_examples():
    main = {"construct", "construct_fan", "integrate", "compare", "full_wave", "link", "Setup"}
    assert main | set(pv.steps.__all__) <= set(WITH_EXAMPLES)


@pytest.mark.parametrize("name", ["poeverlein", "steps", *WITH_EXAMPLES])
def test_the_examples_run(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for test in examples_of((WITH_EXAMPLES | {"poeverlein": pv, "steps": pv.steps})[name]):
        runner.run(test)
    assert runner.failures == 0
