import { performance as imported } from 'node:perf_hooks';
import { simulate } from '../../..';
import { sleep, valueOf } from '../fixtures/testing';

const HOUR = 3_600_000;
const madeOutside = new Date(5);

test('every clock moves with virtual time, and only with that', async () => {
  const read = (): number[] => [
    Date.now(),
    new Date().getTime(),
    performance.now(),
    imported.now(),
    Number(process.hrtime.bigint()) / 1e6,
    process.hrtime()[0] * 1000,
    process.uptime() * 1000,
  ];
  const passed = await valueOf(async () => {
    const before = read();
    await sleep(HOUR);
    return read().map((after, index) => after - before[index]);
  });
  expect(passed).toEqual(Array(7).fill(HOUR));
});

test('the date starts in 2025, or at startTime', async () => {
  const today = (): string => new Date().toISOString();
  expect(await valueOf(today)).toBe('2025-01-01T00:00:00.000Z');
  expect(await valueOf(today, { startTime: new Date(0) })).toBe('1970-01-01T00:00:00.000Z');
  expect(await valueOf(today, { startTime: HOUR })).toBe('1970-01-01T01:00:00.000Z');
});

test('Date.now is whole, and timeOrigin plus performance.now tracks it', async () => {
  const { value } = await simulate(
    async (loop) => {
      const start = process.hrtime();
      await loop.sleep(1500.25);
      return [Date.now(), performance.timeOrigin + performance.now(), process.hrtime(start)];
    },
    { startTime: 0 },
  );
  expect(value).toEqual([1500, 1500.25, [1, 500_250_000]]);
});

test('the nanoseconds of a difference are never negative', async () => {
  expect(await valueOf(() => process.hrtime([1, 1]))).toEqual([-1, 999_999_999]);
});

test('formatting without a date uses the virtual one', async () => {
  const format = new Intl.DateTimeFormat('en', { year: 'numeric', timeZone: 'UTC' });
  const years = (): string[] => [format.format(), format.formatToParts()[0].value, Date()];
  const startTime = Date.UTC(1999, 5);
  expect(await valueOf(years, { startTime })).toEqual(Array(3).fill(expect.stringMatching('1999')));
});

test('Date is otherwise the same class on both sides', async () => {
  const { value } = await simulate(
    () => {
      class Stamp extends Date {}
      expect(madeOutside).toBeInstanceOf(Date);
      expect(madeOutside.constructor).toBe(Date);
      expect([new Date(7).getTime(), Date.parse('1970-01-01T00:00:01Z')]).toEqual([7, 1000]);
      expect(new Date(undefined as never).getTime()).toBeNaN();
      expect(new Stamp()).toBeInstanceOf(Stamp);
      return new Stamp();
    },
    { startTime: 9 },
  );
  expect(value).toBeInstanceOf(Date);
  expect(value.getTime()).toBe(9);
});
