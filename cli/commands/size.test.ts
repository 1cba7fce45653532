import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../scenarios/input/fixtures/scratch';
import { seedloop, shell } from '../fixtures/drive';

const POOL = 'producer-consumer --set items=300 --set service=25';
const SIZE = `size ${POOL} --vary consumers=1..16 --replications 20`;
const folder = scratchFolder();

test('size gives the answer in a sentence, and marks it among the settings', async () => {
  const { code, out } = await seedloop(`${SIZE} --goal wait.mean<18ms`);
  expect(code).toBe(0);
  expect(out).toContain('consumers=4 is the lowest that meets wait.mean<18ms.');
  expect(out).toMatch(/^ +4 +20 .* meets {2}<- the answer$/m);
});

test('threads give the JSON and the page that one thread gives', async () => {
  const page = join(folder, 'size.html');
  const { out } = await seedloop(`${SIZE} --goal wait.mean<18ms --json`);
  expect(JSON.parse(out)).toMatchObject({
    found: { consumers: 4 },
    evidence: { met: { value: 4 }, missed: { value: 3 } },
  });
  const threaded = shell(
    `seedloop ${SIZE} --goal 'wait.mean<18ms' --json --workers 2 --report ${page}`,
  );
  expect(threaded.out).toBe(out);
  expect(readFileSync(page, 'utf8')).toContain(
    'consumers=4 is the lowest that meets wait.mean&lt;18ms',
  );
}, 60_000);

test('with no answer, size exits with 1', async () => {
  const { code, out } = await seedloop(`${SIZE} --goal latency.mean<1ms --json`);
  expect([code, JSON.parse(out).found]).toEqual([1, null]);
});

test.each([
  ['--vary consumers=1..4', "'--goal <goal>' not specified"],
  ['--vary consumers=4 --goal dropped=0', 'give a range such as 1..200'],
  ['--vary consumers=0..4 --goal dropped=0', 'consumers must be a whole number from 1'],
  ['--vary whenFull=drop,block --goal dropped=0', 'is not a number'],
  ['--vary consumers=1..4 --vary capacity=1..4 --goal dropped=0', 'takes one --vary'],
  ['--vary service=1..4 --goal dropped=0', 'both set and varied'],
  ['--vary consumers=1..4 --goal latncy.p99<1s', 'Did you mean "latency.p99"?'],
  ['--vary consumers=1..4 --goal p99<1s', 'Did you mean "latency.p99"?'],
])('size %s is refused', async (flags, message) => {
  const { code, err } = await seedloop(`size ${POOL} ${flags}`);
  expect([code, err]).toEqual([2, expect.stringContaining(message)]);
});

test.each([
  ['--set consumers=6 --goal wait.mean<18ms --goal dropped=0', 0, 'Goal dropped=0 met'],
  ['--set consumers=6 --goal latency.mean<1ms --goal dropped=0', 1, 'latency.mean<1ms missed'],
  ['--vary consumers=3,6 --replications 3 --goal wait.mean<5ms', 1, 'missed for consumers=3'],
  ['--set capacity=1 --set whenFull=drop --goal latency.p99<9s', 0, 'of the items as "dropped"'],
  ['--goal wait.p98<1s', 2, 'there is no metric'],
])('run %s exits with %i', async (flags, expected, message) => {
  const { code, err } = await seedloop(`run ${POOL} ${flags}`);
  expect([code, err]).toEqual([expected, expect.stringContaining(message)]);
});
