"""The SimPy side of the benchmark. Usage: simpy_models.py MODEL SIZE"""
import json
import random
import resource
import sys
import time

import simpy


def mm1(items):
    env, rng, total = simpy.Environment(), random.Random(1), 0.0
    queue = simpy.Store(env)

    def producer():
        for _ in range(items):
            yield env.timeout(rng.expovariate(0.9))
            yield queue.put(env.now)

    def consumer():
        nonlocal total
        for _ in range(items):
            arrived = yield queue.get()
            yield env.timeout(rng.expovariate(1))
            total += env.now - arrived

    env.process(producer())
    env.process(consumer())
    env.run()
    return total / items


def mm4(customers):
    env, rng, total = simpy.Environment(), random.Random(1), 0.0
    servers = simpy.Resource(env, 4)

    def customer():
        nonlocal total
        arrived = env.now
        with servers.request() as turn:
            yield turn
            yield env.timeout(rng.expovariate(1))
        total += env.now - arrived

    def source():
        for _ in range(customers):
            yield env.timeout(rng.expovariate(3.2))
            env.process(customer())

    env.process(source())
    env.run()
    return total / customers


def sleepers(tasks):
    env, rng, total = simpy.Environment(), random.Random(1), 0.0

    def sleeper():
        nonlocal total
        for _ in range(3):
            yield env.timeout(1 + rng.expovariate(1))
        total += env.now

    for _ in range(tasks):
        env.process(sleeper())
    env.run()
    return total / tasks


def timeouts(items):
    env, rng, fired = simpy.Environment(), random.Random(1), 0
    queue = simpy.Store(env)

    def writer():
        for item in range(items):
            yield env.timeout(rng.expovariate(1))
            yield queue.put(item)

    def reader():
        nonlocal fired
        for _ in range(items):
            get = queue.get()
            while get not in (yield get | env.timeout(5)):
                fired += 1

    env.process(writer())
    env.run(env.process(reader()))
    return fired / items


if __name__ == "__main__":
    start = time.perf_counter()
    value = globals()[sys.argv[1]](int(sys.argv[2]))
    ms = (time.perf_counter() - start) * 1000
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(json.dumps({"ms": ms, "value": value, "megabytes": megabytes}))
