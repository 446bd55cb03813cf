import threading

import pytest

from fem.threads import MOST_THREADS, in_threads, thread_count


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_results_come_in_order(threads):
    assert list(in_threads(abs, range(0, -50, -1), threads)) == list(range(50))


def test_threads_work_at_the_same_time():
    meeting = threading.Barrier(2, timeout=30)
    assert sorted(in_threads(lambda _: meeting.wait(), range(2), 2)) == [0, 1]


@pytest.mark.parametrize("failure", [ValueError, KeyboardInterrupt])
def test_a_failure_stops_the_work_soon(failure):
    begun = []

    def work(item):
        begun.append(item)
        if item == 3:
            raise failure

    with pytest.raises(failure):
        list(in_threads(work, range(1000), 2))
    assert len(begun) < 10


@pytest.mark.parametrize(
    ("asked", "count"), [("1", 1), (" 3 ", 3), ("64", MOST_THREADS)]
)
def test_the_environment_sets_the_count(asked, count, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert thread_count() == count


@pytest.mark.parametrize("asked", ["", "0", "-2", "many"])
def test_a_senseless_count_is_ignored(asked, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    usual = thread_count()
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert thread_count() == usual >= 1
