import { StepLog } from './step-log';

const STEPS = 140_000;

/** A long run whose step `odd` is another task's. */
function logOf(odd = 0): StepLog {
  const log = new StepLog();
  const usual = { id: 1, name: 'usual' };
  for (let step = 1; step <= STEPS; step++)
    log.add(step === odd ? { id: 2, name: 'odd' } : usual, step);
  return log;
}

test.each([1, 65_536, 65_537, STEPS])('two long runs are found to differ at step %i', (step) => {
  const log = logOf(step);
  expect(log.firstDifference(logOf(), STEPS)).toBe(step);
  expect(log.describe(step)).toBe(`odd (task 2) ran at t=${step}`);
});

test('a run that goes on differs from one that has ended', () => {
  const [short, long] = [logOf(), logOf()];
  long.add({ id: 1, name: 'usual' }, 0);
  expect(short.firstDifference(long, STEPS)).toBeUndefined();
  expect(short.firstDifference(long, STEPS + 1)).toBe(STEPS + 1);
  expect(short.describe(STEPS + 1)).toBeUndefined();
});
