import pytest

from verification.lesson.content import compute
from verification.lesson.page import render


@pytest.fixture(scope="session")
def lesson():
    """The same lesson on coarser steps: 45° and 30 mm."""
    return compute(angle_step=45, block_step=30, jobs=1)


@pytest.fixture(scope="session")
def lesson_file(lesson, tmp_path_factory):
    path = tmp_path_factory.mktemp("lesson") / "lesson.html"
    path.write_text(render(lesson.data), encoding="utf-8")
    return path
