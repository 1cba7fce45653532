// Logs as real servers and tools write them, whose numbers are easy to take for something else.
import { scratchFiles } from '../fixtures/scratch';
import { readArrivals } from '../traffic/arrivals';
import type { ArrivalOptions } from '../values/arrival-options';

const write = scratchFiles();
const read = (text: string, options?: ArrivalOptions) => readArrivals(write('log', text), options);
const rows = (row: (second: number) => string) =>
  Array.from({ length: 12 }, (_, index) => `${row(10 + index)}\n`).join('');
const access = (rest: string) =>
  rows(
    (s) => `::1 - - [05/Jan/2026:09:00:${s} +0000] "GET /${s % 2}?q=${s} HTTP/1.1" 200 2 ${rest}`,
  );

test.each([
  ['412.653 ms', 412.653],
  ['"-" "curl" - 412.653 ms', 412.653],
  ['1767603610.546 0.116', 116],
])('an access log that ends in %s gives that duration, from the end', async (rest, service) => {
  const { services, warnings, notes } = await read(access(rest));
  expect([services![0], warnings]).toEqual([service, []]);
  expect(notes[0]).toContain('at the end of each request');
});

const extra1 = { serviceColumn: 'extra1' };

test.each<[string, ArrivalOptions, string, ArrivalOptions, number]>([
  ['80.250', {}, 'most are then over 1 s', { serviceUnit: 'ms' }, 80.25],
  ['80', extra1, 'most are then under 1 ms', { serviceUnit: 'ms' }, 80],
  ['80', extra1, 'if not, give us', { serviceUnit: 'us' }, 0.08],
  ['0.080250', {}, 'and --service-unit s', { ...extra1, serviceUnit: 's' }, 80.25],
  ['took=80000000', { serviceColumn: 'took' }, 'at once', { serviceUnit: 'ns' }, 80],
])('%s with %j is doubted, and the advice works', async (rest, options, doubt, fix, service) => {
  expect((await read(access(rest), options)).warnings).toEqual([expect.stringContaining(doubt)]);
  const { services, warnings } = await read(access(rest), { ...options, ...fix });
  expect([services![0], warnings]).toEqual([service, []]);
});

test('likely durations are not doubted', async () => {
  expect((await read(access('0.080'))).warnings).toEqual([]);
  expect((await read(access('80000'), extra1)).warnings).toEqual([]);
  expect((await read(`time,service\n${rows((s) => `${s}000,90000`)}`)).warnings).toEqual([]);
});

test("ab's total time is pointed out", async () => {
  const { warnings } = await read('starttime\tctime\tttime\nMon Jan 05 09:00:00 2026\t0\t51\n');
  expect(warnings).toEqual([expect.stringContaining('--service-column "ttime"')]);
});

test("k6's CSV is known in any letter case", async () => {
  const metrics = rows((s) => `http_reqs,17676036${s},1\nhttp_req_duration,17676036${s},50`);
  const { services } = await read(`METRIC_NAME,Timestamp,Metric_Value\n${metrics}`);
  expect([...services!]).toEqual(Array(12).fill(50));
});

test.each([
  ['rps', [0, 10, 20], '30', 'named like a rate'],
  ['requests/min', [0, 1, 2], '30', 'named like a rate'],
  ['rps', [0, 1, 2], '30', undefined],
  ['rps', [0, 10, 20], '30/s', undefined],
  ['n', [0, 10, 20], '30', undefined],
])('the count column %s at %j seconds, holding %s', async (name, seconds, cell, doubt) => {
  const text = `time,${name}\n${seconds.map((s) => `${s * 1000},${cell}\n`).join('')}`;
  const { warnings } = await read(text, { countColumn: name });
  expect(warnings).toEqual(doubt ? [expect.stringContaining(doubt)] : []);
});

test('bare numbers among rates are doubted, unless they are 0', async () => {
  const warningsOf = async (bare: number) =>
    (await read(`time,n\n0,${bare}\n60000,0.05 req/s\n`, { countColumn: 'n' })).warnings;
  expect(await warningsOf(2)).toEqual([expect.stringContaining('read as rates too')]);
  expect(await warningsOf(0)).toEqual([]);
});

test.each([
  ['response-time,offset\n0.05,0.001\n', 'Choose from "offset".'],
  ['Percentage served,Time in ms\n0,50.656\n1,50.756\n', 'Run ab with -g'],
  ['GET /a 200 2 - 41.653 ms\n', 'morgan with no times'],
  ['\x1b[0mGET /a \x1b[32m200\x1b[0m 41.653 ms - 2\x1b[0m\n', 'morgan with no times'],
  ['[pid: 7|app: 0|req: 1/1] ::1 () [Mon Jan  5 09:00:00 2026] GET /a\n', "uWSGI's own log"],
  ['2026-01-05 09:00:00.010 UTC [7] LOG:  duration: 3.057 ms\n', "PostgreSQL's text log"],
])('%j is refused with advice that fits', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test('a value of where that ends in * matches by its start', async () => {
  expect((await read(access(''), { where: 'path=/1*' })).times).toHaveLength(6);
});

test('the delimiter may be named "space"', async () => {
  expect([...(await read('time service\n0 5\n', { delimiter: 'space' })).services!]).toEqual([5]);
});
