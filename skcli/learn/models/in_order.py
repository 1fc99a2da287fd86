"""Work on threads whose results are used as a stream."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from skcli.team import Result, Task, Team


def in_order(team: Team, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """The results in the order of the tasks, with at most one for each thread held at once."""
    pending = iter(tasks)
    while group := list(islice(pending, team.size)):
        yield from Team(len(group)).map(work, group)
