from xml.etree import ElementTree as xml

from hypothesis import example, given
from hypothesis import strategies as st

from verification import Level, Row
from verification.convergence import Gate, assess
from verification.report.junit import to_junit


def test_counts_names_and_the_table_of_a_failure():
    levels = [Level(4, 17), Level(2, 5), Level(1, 2, seconds=0.5)]
    gates = [Gate(order=2), Gate(order=1), None]
    rows = [assess("a", "u", levels, gate=g, method="q4", at=(0, 1)) for g in gates]
    root = xml.fromstring(to_junit(rows).encode())
    counts = [root.get(name) for name in ("tests", "failures", "skipped", "time")]
    assert counts == ["3", "1", "1", "1.500"]
    names = [test.get("name") for test in root.iterfind("testsuite/testcase")]
    assert names[0] == "u at (0, 1), q4"
    assert len(set(names)) == 3
    failure = root.find(".//failure")
    assert failure.get("message") == rows[1].reason
    assert "extrapolated: 1" in failure.text


@given(st.text(st.characters(exclude_categories=())))
@example('<a b="c">&]]>\x00\x1b[31m\udcff\uffff σ')
def test_any_text_gives_valid_xml(text):
    row = Row(case=text, quantity=text, value=1.0, verdict="fail", reason=text)
    test = xml.fromstring(to_junit([row]).encode()).find(".//testcase")
    assert test.get("name") == text or not text.isprintable()
