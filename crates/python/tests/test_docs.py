import doctest
import importlib
import inspect
import pkgutil
import re
import runpy

import pytest

import streamcode

PUBLIC_MODULES = [
    f"streamcode.{module.name}"
    for module in pkgutil.iter_modules(streamcode.__path__)
    if not module.name.startswith("_")
]


@pytest.mark.parametrize(
    "page", ["docs/python.md", "docs/experiments.md", "crates/python/README.md"]
)
def test_the_examples_in_a_page_work_as_shown(root, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sessions = re.findall(r"```pycon\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    test = doctest.DocTestParser().get_doctest("\n".join(sessions), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert attempted > 0 and failed == 0


@pytest.mark.parametrize("module_name", ["streamcode", *PUBLIC_MODULES])
def test_everything_public_has_a_docstring(module_name):
    module = importlib.import_module(module_name)
    for name in module.__all__:
        item = getattr(module, name)
        methods = inspect.getmembers(item, inspect.isfunction) if inspect.isclass(item) else []
        public = [item, *(method for label, method in methods if not label.startswith("_"))]
        assert all(part.__doc__ for part in public), name


def test_the_example_plots_success_up_to_the_tolerance(root, tmp_path):
    example = runpy.run_path(str(root / "crates/python/examples/success.py"))
    curves = example["measure"]([0.0, 0.02, 0.3], trials=1)
    assert all(curve == [1, 1, 0] for curve in curves.values())
    example["draw"]([0.0, 0.02, 0.3], curves, tmp_path / "success.svg")
    assert "<svg" in (tmp_path / "success.svg").read_text("utf-8")
