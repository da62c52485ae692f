import re

import pytest


@pytest.mark.filterwarnings("error")
def test_the_examples_run_in_order(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RASTRUM_UPDATE_GOLDEN", "1")
    page, names = (root / "docs/python.md").read_text(encoding="utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)  # noqa: S102
    names["test_the_cup_is_unchanged"]()
    assert {"teapot.png", "trips.png", "golden"} <= {path.name for path in tmp_path.iterdir()}
