"""Every public name has a whole docstring, and docs/api.md is made from today's docstrings."""

import inspect
import runpy
from types import SimpleNamespace

import pytest
from support import ROOT

api = SimpleNamespace(**runpy.run_path(str(ROOT / "docs/generate_api.py")))
EXPORTED = {name: member for namespace in api.NAMESPACES for name, member in api.exported(namespace).items()}
CLASSES = {name: member for name, member in (EXPORTED | api.result_classes()).items() if inspect.isclass(member)}
METHODS = {f"{name}.{key}": method for name, cls in CLASSES.items() for key, method in api.public_methods(cls).items()}
EVERYTHING = EXPORTED | CLASSES | METHODS
WITH_A_SOURCE = [
    "et.fill_gaps",
    "et.find_bad_channels",
    "et.rebuild_channels",
    "et.tensor.cp_wopt",
    "et.tensor.masked_cp",
    "et.tensor.nonnegative_tucker",
    "et.gestures.FrequencyFeatures",
    "et.gestures.TimeFeatures",
    "et.gestures.TuckerFeatures",
    "et.gestures.adapt",
    "et.gestures.make_classifier",
    "et.synergies.constrained_tucker",
    "et.synergies.extract",
    "et.synergies.find_shared",
]


def sections_of(name, *kinds):
    return [section for section in api.sections(EVERYTHING[name]) if section.kind.value in kinds]


@pytest.mark.parametrize("name", [name for name, member in EVERYTHING.items() if api.is_called_by_users(member)])
def test_every_argument_is_described(name):
    described = {item.name for section in sections_of(name, "parameters", "attributes") for item in section.value}
    arguments = set(inspect.signature(EVERYTHING[name]).parameters) - {"self", "args", "kwargs"}
    assert arguments <= described


@pytest.mark.parametrize("name", [name for name in EVERYTHING if name not in CLASSES])
def test_every_function_says_what_it_returns(name):
    assert sections_of(name, "returns")


@pytest.mark.parametrize("name", EXPORTED)
def test_every_public_name_has_an_example(name):
    assert ">>> " in inspect.getdoc(EXPORTED[name])


@pytest.mark.parametrize("name", WITH_A_SOURCE)
def test_every_method_names_its_source(name):
    assert "doi:10." in inspect.getdoc(EXPORTED[name])


def test_the_page_is_up_to_date():
    assert api.PAGE.read_text(encoding="utf-8") == api.page(), "docs/api.md is out of date: run `make api`"
