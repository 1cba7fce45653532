import fc from 'fast-check';
import { Random } from '../../../engine/random/random';
import type { ArrivalOptions } from '../values/arrival-options';
import { readArrivals } from './arrivals';
import { scratchFiles } from '../fixtures/scratch';
import { sortRows } from './order';

const write = scratchFiles();
const read = (content: string | string[], options?: ArrivalOptions) =>
  readArrivals(
    [content].flat().map((text, i) => write(`${i}.csv`, text)),
    options,
  );
const table = (header: string, ...rows: string[]) => [header, ...rows].join('\n');

describe('spreading', () => {
  const rows = ['00,1', '00,2', '00,3', '02,4'].map((row) => `2026-01-05 09:00:${row}`);

  test('keeps each arrival in its second, with its service, whatever the order of the rows', async () => {
    const log = await read(table('time,service', ...rows));
    const { times, services } = log.draw(new Random(1));
    expect([...times].map((time) => Math.floor(time / 1000))).toEqual([0, 0, 0, 2]);
    expect([...times]).toEqual([...new Set(times)].sort((a, b) => a - b));
    expect([...services!.slice(0, 3).sort(), services![3]]).toEqual([1, 2, 3, 4]);
    expect([[...log.times], [...log.services!]]).toEqual([
      [0, 0, 0, 2000],
      [1, 2, 3, 4],
    ]);
    const reversed = await read(table('time,service', ...rows.toReversed()));
    expect(reversed.draw(new Random(1))).toEqual({ times, services, warnings: [] });
    expect(log.draw(new Random(2)).times).not.toEqual(times);
  });

  test.each<[string, number, ArrivalOptions?]>([
    ['time\n1773478800\n1773478800', 1000, { timeUnit: 's' }],
    ['time\n2026-01-05 09:00\n2026-01-05 09:00', 60_000],
    ['time\n09:00:00\n09:00:01', 1000, { spread: true }],
    [table('time (s)', ...'0123456789'.repeat(2)), 1000],
    ['time\n09:00:00\n09:00:01', 0],
    ['time\n09:00:00\n09:00:00', 0, { spread: false }],
    ['time\n09:00:00\n09:00:00\n09:00:00.5', 0],
    ['time\n09:00:00.000\n09:00:00.000', 0],
    ['time\n0\n0\n1000', 0],
    ['time (s)\n0\n0\n1', 0],
  ])('%j moves by up to %d ms', async (...[content, width, options]) => {
    const log = await read(content, options);
    const moves = Array.from(
      { length: 50 },
      (_, seed) => log.draw(new Random(seed)).times.at(-1)! - log.times.at(-1)!,
    );
    expect(Math.max(...moves)).toBeLessThanOrEqual(width);
    expect(Math.max(...moves)).toBeGreaterThanOrEqual(0.8 * width);
    expect(/spread/.test(log.notes.join())).toBe(width > 0);
  });
});

describe('rows with no service time', () => {
  const content = 'time,service\n0,120\n1000,-\n2000,80\n3000,\n';

  test('can be skipped, and are counted', async () => {
    const log = await read(content, { gaps: 'skip' });
    expect([...log.times]).toEqual([0, 2000]);
    expect(log.notes[0]).toContain('Skipped 2 rows with no service time.');
  });

  test('can draw one from the other rows', async () => {
    const log = await read(content, { gaps: 'draw' });
    expect([...log.services!]).toEqual([120, 100, 80, 100]);
    const draws = Array.from({ length: 40 }, (_, seed) =>
      log.draw(new Random(seed)).services!.join(),
    );
    expect([...new Set(draws)].sort()).toEqual([
      '120,120,80,120',
      '120,120,80,80',
      '120,80,80,120',
      '120,80,80,80',
    ]);
    expect(log.notes[1]).toContain('For 2 rows with no service time');
  });
});

describe('counts', () => {
  const counts = (...rows: string[]) =>
    table('"Time","n"', ...rows.map((row) => `2026-01-05 09:0${row.replace(',', ':00,')}`));
  const perMinute = (times: Float64Array) =>
    times.reduce((sums: number[], time) => {
      const minute = Math.floor(time / 60_000);
      while (sums.length <= minute) sums.push(0);
      sums[minute]++;
      return sums;
    }, []);

  test.each<[string, string, number[], string?]>([
    ['fill the interval up to the next row', counts('1,3', '0,2', '2,4'), [2, 3, 4]],
    ['may be missing', counts('0,2', '1,', '2,1', '3,0', '4,1', '5,1'), [2, 0, 1, 0, 1, 1]],
    [
      'are not stretched over rows that are left out',
      counts('0,1', '1,1', '2,90', '5,1'),
      [1, 1, 90, 0, 0, 1],
    ],
    ['may be formatted', counts('0,1.2 K', '1,900'), [1200, 900]],
    ['may be rates that say so', counts('0,2 req/s', '1,0.5 req/s'), [120, 30]],
    ['keep their sum when rounded', counts('0,0.6', '1,0.6', '2,0.8'), [1, 0, 1], 'fractions'],
    ['are added up at one time', counts('0,1', '0,2', '1,1'), [3, 1], '--where'],
  ])('%s', async (...[, content, expected, warning]) => {
    const log = await read(content, { countColumn: 'n' });
    expect(perMinute(log.times)).toEqual(expected);
    expect(perMinute(log.draw(new Random(1)).times)).toEqual(expected);
    expect(log.warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
  });

  test('stand evenly unless they are spread, and intervals may differ', async () => {
    const log = await read('time,n\n0,2\n10,3\n40,1', { countColumn: 'n', spread: false });
    expect([...log.draw(new Random(1)).times]).toEqual([0, 5, 10, 20, 30, 40]);
    const ends = await read('time,n\n0,2\n10,2\n40,1', { countColumn: 'n', timeMarks: 'end' });
    expect([...ends.times]).toEqual([0, 5, 10, 15, 20]);
  });

  test.each([
    [counts('0,5'), 'two rows'],
    [counts('0,0', '1,0'), 'no arrivals'],
    [counts('0,1', '1,-4'), 'line 3: "-4" is not a count'],
    [counts('0,1', '1,1e12'), 'limit of 50 million'],
  ])('%j is refused', (content, message) =>
    expect(read(content, { countColumn: 'n' })).rejects.toThrow(message),
  );

  test.each([
    [counts('0,6000', '1,7200', '2,9000'), 1],
    ['timestamp,value\n2014-04-10 00:04:00,94.0\n2014-04-10 00:09:00,56.0', 1],
    ['sep=;\nSeries;Time;Value\na;09:00:00;1\nb;09:00:00;1\na;09:01:00;2\nb;09:01:00;2', 1],
    ['time,status\n09:00:00,200\n09:00:01,200\n09:00:02,200', 0],
    ['time,service,took\n0,1,5\n1000,1,5\n2000,1,5', 0],
    ['time,value\n09:00:00,1\n09:00:00,1\n09:00:01,2\n09:00:02,2', 0],
    ['time,count\n0,1\n1300,2\n1900,1\n5000,3', 0],
  ])('%j gets %d warnings that name --count-column', async (content, count) => {
    expect((await read(content)).warnings).toEqual(
      Array(count).fill(expect.stringContaining('--count-column')),
    );
  });
});

describe('several files', () => {
  test('go on one clock, each in its own format', async () => {
    const log = await read([
      '{"ts":1767603600.5,"service":2}',
      'time,service\n2026-01-05T10:00:00.25+01:00,1',
    ]);
    expect([[...log.times], [...log.services!], log.warnings]).toEqual([[0, 250], [1, 2], []]);
  });

  test('may have an empty one among them, which is named', async () => {
    const log = await read(['time\n5', '', 'time\n2']);
    expect([[...log.times], log.warnings]).toEqual([
      [0, 3],
      [expect.stringContaining('1.csv: the file is empty')],
    ]);
  });

  test('are refused if they do not go together', async () => {
    await expect(read(['time\n5', 'time\n2026-01-05'])).rejects.toThrow(
      /1.csv has dates, but .*0.csv has none/,
    );
    const mixed = ['time,service\n0,7', 'time\n5'];
    await expect(read(mixed)).rejects.toThrow('--gaps draw');
    expect([...(await read(mixed, { gaps: 'draw' })).services!]).toEqual([7, 7]);
    const path = write('twice.csv', 'time\n0');
    await expect(readArrivals([path, path])).rejects.toThrow('given twice');
  });
});

test('rows are sorted alike whether they are nearly in order or far from it', () => {
  const row = fc.tuple(
    fc.oneof({ arbitrary: fc.nat(50), weight: 200 }, fc.constant(1e9)),
    fc.constantFrom(1, 2, NaN),
  );
  fc.assert(
    fc.property(fc.array(row, { maxLength: 600, size: 'max' }), (list) => {
      const column = (rows: number[][], i: number) => Float64Array.from(rows, (each) => each[i]);
      const sorted = list.toSorted((a, b) => a[0] - b[0] || (a[1] || 3) - (b[1] || 3));
      const { times, services } = sortRows({ times: column(list, 0), services: column(list, 1) });
      return `${times} ${services}` === `${column(sorted, 0)} ${column(sorted, 1)}`;
    }),
  );
});
