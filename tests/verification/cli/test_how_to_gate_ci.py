import re
import shlex
import shutil
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/how-to-gate-ci.md").read_text(encoding="utf-8")


def test_each_command_exits_as_the_page_says(woodfem, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "examples/gate", tmp_path / "gate"))
    statuses = set()
    for line in "".join(re.findall(r"```sh\n(.*?)```", PAGE, re.S)).splitlines():
        command, status = line.removeprefix("woodfem ").split("# exit ")
        run = woodfem(*shlex.split(command))
        assert run.status == int(status), line
        if "--junit" in command:
            failures = ElementTree.parse("gate.xml").findall(".//failure")
            assert len(failures) == run.status
        statuses.add(run.status)
    assert statuses == {0, 1}


def test_the_page_quotes_the_sample_and_its_result(woodfem):
    sample = ROOT / "examples/gate/faulty.csv"
    assert re.search(r"```text\n(.*?)```", PAGE, re.S)[1] in sample.read_text()
    assert re.search(r"[\d.]+ ± [\d.]+", PAGE)[0] in woodfem("converge", sample).out
