import { parseFlags } from '.';

test('each flag comes as its value, and is kept as it was typed', async () => {
  const typed = {
    seed: '7',
    warmup: '2s',
    replications: '1_000',
    set: [' a =b=c'],
    vary: ['n=1..3'],
    goal: ['wait.p95 ≤ 5ms'],
    metrics: ['a, b', 'c'],
    shard: '2/3',
    redis: 'redis://:secret@cache/4',
    arrivals: ['a.csv'],
    json: true,
    output: '1',
  };
  expect(await parseFlags('run', typed)).toMatchObject({
    seed: 7,
    warmup: 2000,
    replications: 1000,
    set: [['a', 'b=c']],
    vary: [['n', '1..3']],
    goal: [{ metric: 'wait.p95', relation: '<=', amount: '5ms' }],
    metrics: ['a', 'b', 'c'],
    shard: { index: 2, count: 3 },
    redis: { host: 'cache', port: 6379, db: 4, password: 'secret' },
    log: { file: 'a.csv' },
    json: true,
    output: '1',
    typed,
  });
});

test.each([
  ['run', { seed: '1.5' }, { seed: 1.5 }],
  ['run', { seed: '007' }, { seed: '007' }],
  ['explore', { strategy: 'PCT', budget: '1min' }, { strategy: 'pct', budget: 60_000 }],
])('%s reads %j', async (command, typed, values) => {
  expect(await parseFlags(command, typed)).toMatchObject(values);
});

test.each([
  ['explore', { seed: '1.5' }, 'A search counts on from its seed, which cannot be 1.5.'],
  ['explore', { drift: '0.5ms' }, '--drift must be a whole number of milliseconds.'],
  ['run', { runTimeout: '0' }, '--run-timeout must be above 0, as in 30s.'],
  ['run', { maxWait: '1s' }, '--max-wait is of use only with --redis.'],
  ['run', { vary: ['n'] }, '--vary takes name=1..8 or name=a,b,c, not "n".'],
  ['size', { vary: ['n'] }, '--vary takes name=1..200, not "n".'],
  ['size', { vary: ['a=1..2', 'b=1..2'] }, 'size takes one --vary.'],
])('%s refuses %j', async (command, typed, message) => {
  await expect(parseFlags(command, typed)).rejects.toThrow(message);
});
