"""`help()` is the library's reference, so it says what each public name takes and gives."""

import inspect
import re
from dataclasses import fields, is_dataclass
from functools import cached_property

import pytest

import tvgl
from tvgl.analysis.regimes.find import Regimes
from tvgl.estimator import TimeVaryingGraphicalLasso
from tvgl.monitoring.check import Check

PUBLIC = [
    *(getattr(tvgl, name) for name in tvgl.__all__),
    Regimes,
    Check,
    TimeVaryingGraphicalLasso,
]
CLASSES = [each for each in PUBLIC if inspect.isclass(each)]
CONSTRUCTED = [tvgl.Stream, TimeVaryingGraphicalLasso]
INTERNAL_FIELDS = {"slices", "seconds", "method", "matrices", "state", "parts"}
INTERNAL_FIELDS |= {"known_events", "known_regimes", "reference"}
MEMBERS = {
    f"{cls.__name__}.{name}": member
    for cls in CLASSES
    for base in cls.__mro__
    if base.__module__.startswith("tvgl")
    for name, member in vars(base).items()
    if not name.startswith(("_", "set_"))  # scikit-learn adds setters of its own.
}
PROPERTIES = {
    name: member
    for name, member in MEMBERS.items()
    if isinstance(member, cached_property) or (isinstance(member, property) and member.fget)
}
FUNCTIONS = {each.__name__: each for each in PUBLIC if inspect.isfunction(each)} | {
    name: member
    for name, member in MEMBERS.items()
    if inspect.isfunction(member) and not (member.__doc__ or "").startswith("Internal:")
}


def section(documented, title):
    doc = inspect.cleandoc(documented.__doc__ or "")
    return "".join(re.findall(rf"^{title}:\n((?:    .*\n?)+)", doc, re.MULTILINE))


def described(documented, title):
    entries = re.findall(r"^    (\w[\w, ]*): \S", section(documented, title), re.MULTILINE)
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_describes_its_parameters_and_what_it_returns(name):
    function = FUNCTIONS[name]
    signature = inspect.signature(function)
    assert function.__doc__
    assert described(function, "Args") == signature.parameters.keys() - {"self"}
    assert bool(section(function, "Returns")) == (signature.return_annotation is not None)


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_a_class_describes_its_parameters_or_its_fields(cls):
    assert cls.__doc__
    if cls in CONSTRUCTED:
        assert described(cls, "Args") == inspect.signature(cls).parameters.keys()
    elif is_dataclass(cls):
        public = {each.name for each in fields(cls) if not each.name.startswith("_")}
        assert public - INTERNAL_FIELDS <= described(cls, "Attributes")


def test_a_property_says_what_it_holds():
    assert "Result.precision" in PROPERTIES
    assert [name for name, member in PROPERTIES.items() if not member.__doc__] == []
