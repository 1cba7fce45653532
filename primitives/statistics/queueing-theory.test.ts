import {
  confidenceInterval,
  EventLoop,
  monitor,
  Queue,
  Resource,
  type Interval,
  type Monitor,
  type Random,
} from 'seedloop';

// Service takes 1 on average throughout, so the arrival rate is also the offered load.
interface Model {
  rate: number;
  servers?: number;
  places?: number;
  service?: (random: Random) => number;
  until?: number;
}

const WARMUP = 50;

/** Calls `arrive` with the service time of each Poisson arrival, and runs the loop. */
function runArrivals(loop: EventLoop, model: Model, arrive: (service: number) => void): void {
  const { rate, service = (random) => random.exponential(1), until = 4000 } = model;
  loop.addTask(function* () {
    for (;;) {
      yield* loop.sleep(loop.random.stream('arrivals').exponential(1 / rate));
      arrive(service(loop.random.stream('service')));
    }
  });
  loop.run({ until });
}

/** Servers that take jobs from a queue, which drops those that do not fit. */
function withQueue(seed: number, model: Model): Monitor & { loss: number } {
  const loop = new EventLoop({ seed });
  const jobs = new Queue<number>(loop, { maxsize: model.places });
  const stats = monitor(jobs, { warmup: WARMUP });
  for (let i = 0; i < (model.servers ?? 1); i++) {
    loop.addTask(function* () {
      for (;;) yield* loop.sleep(yield* jobs.get());
    });
  }
  let [offered, dropped] = [0, 0];
  runArrivals(loop, model, (service) => {
    offered++;
    if (!jobs.tryPut(service)) dropped++;
  });
  return { ...stats, loss: dropped / offered };
}

/** A task for each customer, which holds a unit of a resource. */
function withResource(seed: number, model: Model): Monitor {
  const loop = new EventLoop({ seed });
  const servers = new Resource(loop, model.servers);
  const stats = monitor(servers, { warmup: WARMUP });
  runArrivals(loop, model, (service) =>
    loop.addTask(function* () {
      const claim = yield* servers.acquire();
      yield* loop.sleep(service);
      claim.release();
    }),
  );
  return stats;
}

const replicate = <T>(run: (seed: number) => T, length = 10): T[] =>
  Array.from({ length }, (_, seed) => run(seed));

/** The truth is within twice the 95% margin, and that margin is tight enough to mean something. */
function expectToAgree(results: number[], truth: number): void {
  const { mean, high } = confidenceInterval(results);
  expect(Math.abs(mean - truth)).toBeLessThan(2 * (high - mean));
  expect(high - mean).toBeLessThan(truth * 0.1);
}

function expectMeans(runs: Monitor[], rate: number, wait: number): void {
  expectToAgree(
    runs.map((run) => run.wait.mean),
    wait,
  );
  // Little's law.
  expectToAgree(
    runs.map((run) => run.length.mean),
    rate * wait,
  );
}

test('M/M/1 has the mean and the tail of its closed form', () => {
  const rate = 0.6;
  const runs = replicate((seed) => withQueue(seed, { rate, until: 8000 }));
  expectMeans(runs, rate, rate / (1 - rate));
  // P(wait > t) = rate · exp(-(1 - rate) t)
  expectToAgree(
    runs.map((run) => run.wait.quantile(0.9)),
    Math.log(rate / 0.1) / (1 - rate),
  );
  expect(runs.map((run) => run.wait.quantile(0.3))).toEqual(runs.map(() => 0));
});

test("M/M/c agrees with Erlang's C formula, as a queue and as a resource", () => {
  const model = { rate: 2, servers: 3 };
  // A customer waits with probability 4/9, and then for 1 / (servers - rate) on average.
  expectMeans(
    replicate((seed) => withQueue(seed, model)),
    model.rate,
    4 / 9,
  );
  const runs = replicate((seed) => withResource(seed, model));
  expectMeans(runs, model.rate, 4 / 9);
  expectToAgree(
    runs.map((run) => run.utilization),
    2 / 3,
  );
});

test('M/M/1/K loses and delays as its closed form says, under overload', () => {
  const [rate, places] = [1.2, 3];
  // The chance of n customers, the one in service included, is proportional to rateⁿ.
  const weights = Array.from({ length: places + 2 }, (_, n) => rate ** n);
  const total = weights.reduce((a, b) => a + b);
  const loss = weights[places + 1] / total;
  const length = weights.reduce((sum, weight, n) => sum + Math.max(0, n - 1) * weight, 0) / total;
  const runs = replicate((seed) => withQueue(seed, { rate, places, until: 2000 }));
  expectToAgree(
    runs.map((run) => run.loss),
    loss,
  );
  expectMeans(runs, rate * (1 - loss), length / (rate * (1 - loss)));
  expect(runs.some((run) => run.growing)).toBe(false);
});

test('M/D/1 agrees with the Pollaczek-Khinchine formula', () => {
  const rate = 0.6;
  const runs = replicate((seed) => withQueue(seed, { rate, service: () => 1 }));
  expectMeans(runs, rate, rate / (2 * (1 - rate)));
});

test('intervals from replications cover the true wait about 95 times in 100', () => {
  const intervalOf = (trial: number): Interval =>
    confidenceInterval(
      replicate((i) => withQueue(trial * 4 + i, { rate: 0.5, places: 1, until: 250 }).wait.mean, 4),
    );
  // With one place, a third of those let in find the server busy, and wait 1 on average.
  const covering = replicate(intervalOf, 300).filter(
    ({ low, high }) => low < 1 / 3 && 1 / 3 < high,
  );
  // 285 are expected, give or take 3.8; normal intervals in place of Student's would give 257.
  expect(Math.abs(covering.length - 285)).toBeLessThanOrEqual(11);
});
