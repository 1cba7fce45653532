import { parse } from 'csv-parse/sync';
import { compare, defineScenario, Queue, runScenario } from 'seedloop';
import { recorder } from '../fixtures/drive';
import { resultsAsCsv } from './data/csv';
import { resultsAsJson } from './data/json';
import { scaleOf, showDuration, showNumber } from './wording/numbers';
import { plot } from './text/plot';
import { resultsAsText } from './text/summary';
import { printableLines, table } from '../terminal/text';
import { traceTo } from './text/trace';

const LOOK = { colour: false, columns: 30 };

function named(name: string) {
  return defineScenario({
    name,
    params: { label: name, time: -1 },
    units: { [name]: name },
    *run(loop, _, { monitor }) {
      const queue = new Queue(loop, { name });
      monitor(queue);
      yield* loop.addTask(() => queue.put(1), { name });
      yield* loop.sleep(5);
      return { [name]: -2, time: 3 };
    },
  });
}

test("a user's names cannot steer the terminal, in any format", async () => {
  const name = 'a\x1b[2J\x9b\r\u202eb';
  const scenario = named(name);
  const log = recorder();
  const single = await runScenario(scenario, { seed: name, details: true, trace: traceTo(log) });
  const varied = await compare(scenario, { vary: { label: [name, 'b'] }, details: true });
  const texts = [single, varied].flatMap((results) => [
    resultsAsText(results, scenario, 0, LOOK),
    resultsAsCsv(results),
    resultsAsJson(results),
  ]);
  for (const text of [...texts, log.text]) {
    expect(text).toContain('a\\u001b[2J');
    expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
  expect(JSON.parse(resultsAsJson(single)).scenario).toBe(name);
  expect(printableLines('\x1b[31mred\x1b[39m\r\n\tnext\x07')).toBe('red\n\tnext\\u0007');
});

test.each(['=1+1', '+a', '-a', '@a', ' =a'])('%j is text in a spreadsheet', async (name) => {
  const [row] = parse(resultsAsCsv(await runScenario(named(name))), { columns: true });
  expect(row).toMatchObject({ scenario: `'${name}`, label: `'${name}`, [`'${name}`]: '-2' });
});

test('CSV keeps quotes and commas, and columns that share a name', async () => {
  const [row] = parse(resultsAsCsv(await runScenario(named('a,"b";c'))), { columns: true });
  expect(row).toMatchObject({
    label: 'a,"b";c',
    time: '5',
    'params.time': '-1',
    'metrics.time': '3',
  });
});

test('numbers and spans are short and readable', () => {
  const numbers = [0, 7, 0.012345, 12.345, 999.9, -1234567.8, 1e-9, 1e21];
  expect(numbers.map((value) => showNumber(value)).join(' ')).toBe(
    '0 7 0.0123 12.3 1,000 -1,234,568 1.00e-9 1.00e+21',
  );
  expect([8.126, 1500, 270_000].map(showDuration)).toEqual(['8.13 ms', '1.50 s', '4.50 min']);
  expect([0, 2, 1 / 30_000].map((rate) => scaleOf('/ms', rate).unit)).toEqual(['/s', '/s', '/min']);
});

test('a table lines up wide characters', () => {
  expect(
    table(
      [
        ['待機', '1'],
        ['wait', '20'],
      ],
      (column) => column === 1,
    ),
  ).toEqual(['  待機   1', '  wait  20']);
});

test('a plot draws a ramp as a ramp', () => {
  const ramp = Array.from({ length: 16 }, (_, i) => ({ time: i, mean: i + 1, min: 0, max: 0 }));
  expect(plot(ramp, 16, LOOK)).toEqual([
    '  16 ┤            ▂▄▆█',
    '     │        ▂▄▆█████',
    '     │    ▂▄▆█████████',
    '     │▂▄▆█████████████',
    '   0 └────────────────',
    '      0 ms       16 ms',
  ]);
});
