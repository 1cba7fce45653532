import { recorder } from '../../fixtures/drive';
import { Progress } from './progress';

/** What is written when the work is a quarter done at each of these times, and then ends. */
function shownAt(times: number[], interactive: boolean): string {
  const channel = recorder({ interactive });
  let now = 0;
  const progress = new Progress(channel, () => now);
  for (now of times) progress.update(0.25, 10);
  progress.clear();
  return channel.text;
}

test('short work shows nothing', () => {
  expect(shownAt([100, 400], true) + shownAt([9000], false)).toBe('');
});

test('a screen gets a bar with the rate and the time left, which is then wiped', () => {
  expect(shownAt([2000, 2010], true)).toBe(
    '\r\x1b[K██████░░░░░░░░░░░░░░░░░░ 25%  10 runs  5/s  6 s left\r\x1b[K',
  );
});

test('a log gets a plain line now and then', () => {
  expect(shownAt([10_000, 15_000], false)).toBe('25%, 10 runs, 1/s, 30 s left\n');
});

test('a run that gives no share of its work shows its clock, and what is piling up', () => {
  const channel = recorder();
  let now = 0;
  const progress = new Progress(channel, () => now);
  const vitals = { time: 5000, backlog: '"jobs" holds 9,000 items' };
  now = 10_000;
  progress.beat(vitals);
  progress.update(1e-9);
  now = 20_000;
  progress.beat(vitals);
  expect(channel.text.split('\n')).toEqual([
    '5 s simulated, "jobs" holds 9,000 items',
    '0%, over a week left, "jobs" holds 9,000 items',
    '',
  ]);
});
