"""The shortest schedule of n jobs, each of which visits n machines in its own order."""

from random import Random

from pycsp3 import Increasing, Maximum, NoOverlap, VarArray, data, minimize, satisfy

n = data
random = Random(3)
durations = [[random.randint(1, 9) for _ in range(n)] for _ in range(n)]
routes = [random.sample(range(n), n) for _ in range(n)]
visits = [[(job, routes[job].index(machine)) for job in range(n)] for machine in range(n)]

# start[j][k] is when step k of job j starts
start = VarArray(size=[n, n], dom=range(sum(map(sum, durations))))

satisfy(
    [Increasing(start[job], lengths=durations[job][:-1]) for job in range(n)],
    [
        NoOverlap(origins=[start[j][k] for j, k in steps], lengths=[durations[j][k] for j, k in steps])
        for steps in visits
    ],
)

minimize(Maximum(start[job][-1] + durations[job][-1] for job in range(n)))
