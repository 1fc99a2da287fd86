import threading

import pytest

from skcli import SkcliWarning
from skcli.runtime.thread_pool import ThreadPool


@pytest.mark.parametrize("allowed", [0, 1, 2])
def test_the_work_is_done_by_the_threads_that_can_start(monkeypatch, allowed):
    start, started = threading.Thread.start, []

    def limited(thread):
        if len(started) == allowed:
            raise RuntimeError("can't start new thread")
        started.append(thread)
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", limited)
    with pytest.warns(SkcliWarning, match="ulimit -v"):
        assert ThreadPool(4).map(lambda n: n * n, range(20)) == [n * n for n in range(20)]
