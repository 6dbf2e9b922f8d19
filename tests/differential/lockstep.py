"""A team of workers that take turns in a fixed order, so that a seed fixes all that they tell each other."""

import copy
import threading
from queue import SimpleQueue


class Member:
    """The solver's `Team`, for one worker."""

    def __init__(self, rank, size, members):
        self.rank, self.size, self._members = rank, size, members
        self._inbox, self.baton = [], threading.Semaphore(0)

    def form(self):
        """It has been from the start."""

    def send(self, news):
        for other in self._members:
            if other is not self:
                other._inbox.append(copy.deepcopy(news))

    def receive(self):
        arrived, self._inbox = self._inbox, []
        return arrived

    def give_way(self):
        self._members[(self.rank + 1) % self.size].baton.release()
        self.baton.acquire()


def first_result(work, size):
    """Of `work(member)` on each member. The others are left waiting, so this is for a process that then ends."""
    members, outcomes = [], SimpleQueue()
    members += [Member(rank, size, members) for rank in range(size)]

    def take_part(member):
        member.baton.acquire()
        try:
            outcomes.put(work(member))
        except Exception as error:
            outcomes.put(error)

    for member in members:
        threading.Thread(target=take_part, args=(member,), daemon=True).start()
    members[0].baton.release()
    if isinstance(outcome := outcomes.get(), Exception):
        raise outcome
    return outcome
