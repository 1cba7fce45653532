import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../scenarios/input/fixtures/scratch';
import { Spool } from '../../scenarios/input/text/spool';
import { lastCommand, seedloop, shell } from '../fixtures/drive';
import { embedded, report, textOf, timelineOf } from './fixtures/pages';
import type { Chart, ComparisonChart } from './page/data';

const folder = scratchFolder();
const file = join(folder, 'report.html');
const SMALL = 'run producer-consumer --set items=200';

describe('--report', () => {
  test('writes the same page every time, and changes nothing that is printed', async () => {
    const { code, out, err, page } = report(`${SMALL} --json`, file);
    expect([code, err]).toEqual([0, `Wrote ${file}\n`]);
    expect(out).toBe((await seedloop(`${SMALL} --json`)).out);
    expect(report(SMALL, file).page).toBe(page);
    expect(embedded<Chart>(page).map(({ kind }) => kind)).toEqual([
      ...['lines', 'lines', 'lines'],
      'series',
      'histogram',
      undefined,
    ]);
    expect(timelineOf(page).end.time).toBe(JSON.parse(out).time);
    expect(page).toContain('Permission is hereby granted');
    expect(textOf(page)).not.toContain('Thinned');
  });

  test('draws the intervals that --json gives, and the timeline of the first run', () => {
    const { out, page } = report(`${SMALL} --vary consumers=1..3 --replications 3 --json`, file);
    const { results } = JSON.parse(out);
    const [, , waits] = embedded<ComparisonChart>(page);
    expect(waits.settings).toEqual(['1', '2', '3']);
    expect(waits.lines[0].points[2]).toMatchObject(results[2].metrics['wait.mean']);
    expect(timelineOf(page).tasks.map(([, name]) => name)).toEqual([
      'main',
      'consumer-1',
      'producer-1',
    ]);
  });

  test('shows the run that failed, of several', () => {
    const { code, err, page } = report('run dining-philosophers --replications 50', file);
    expect(code).toBe(1);
    expect(textOf(page)).toContain(/^Deadlock.*/m.exec(err)?.[0]);
    expect(timelineOf(page).spans.filter((span) => span.at(-1) === 'open')).toHaveLength(6);
  });

  test('gives explore and replay the same timeline, with the deciding choice', () => {
    const trace = join(folder, 'failure.json');
    const found = report(`explore transfers.ts --seed 1 --chrome-trace '${trace}'`, file);
    const replayed = report(lastCommand(found).replace('npx seedloop ', ''), file);
    expect([found.code, replayed.code]).toEqual([1, 1]);
    expect(timelineOf(found.page).choices).toHaveLength(1);
    expect(timelineOf(replayed.page)).toEqual(timelineOf(found.page));
    expect(textOf(found.page)).toMatch(/backward waits for ledger transfers\.ts:11/);
    expect(readFileSync(trace, 'utf8').match(/"deciding choice"/g)).toHaveLength(1);
  });

  test('shows a replayed run that now passes', () => {
    const found = shell(
      'seedloop explore gather.ts --seed 1 --set fail=true',
      join(__dirname, 'fixtures'),
    );
    const { code, page } = report(`replay gather.ts ${lastCommand(found).split(' ').at(-1)}`, file);
    expect([code, timelineOf(page).failed]).toEqual([0, false]);
    expect(textOf(page)).toContain('The replayed run passed');
  });

  test('says that a search without a failure has nothing to show', async () => {
    const unused = join(folder, 'unused.html');
    const { code, err } = await seedloop([
      'explore',
      'dining-philosophers',
      '--set',
      'firstFork=lowest',
      '--runs',
      '3',
      '--report',
      unused,
    ]);
    expect([code, existsSync(unused)]).toEqual([0, false]);
    expect(err).toContain('no timeline');
  });

  test("lets none of a user's names into the markup", () => {
    const { page } = report('run hostile.ts', file);
    expect(page).not.toMatch(/<img|<u>|<!--|\u202e/);
    expect(page).toContain('&lt;/script&gt;&lt;img');
  });
});

describe('a path that will not do is refused before the run', () => {
  const workload = join(folder, 'shop.yaml');
  beforeAll(() => copyFileSync(join(__dirname, '../../examples/shop.yaml'), workload));

  test.each([
    [['--report', join(folder, 'no', 'x.html')], 'its folder does not exist'],
    [['--chrome-trace', folder], 'it is a folder'],
    [['--report', workload], 'this command reads it'],
    [['--report', file, '--chrome-trace', `${folder}/./report.html`], 'the same file'],
  ])('%j', async (flags, cause) => {
    const { code, out, err } = await seedloop(['run', workload, ...flags]);
    expect([code, out]).toEqual([2, '']);
    expect(err).toContain(cause);
  });
});

describe('a trace too long to hold in memory', () => {
  test('comes back whole', () => {
    const spool = new Spool();
    const lines = Array.from({ length: 3000 }, (_, i) => `${i}${'é'.repeat(1000)}\n`);
    for (const line of lines) spool.write(line);
    const parts = Array.from(spool.drain(), (part) => Buffer.from(part));
    expect(parts.length).toBeGreaterThan(2);
    expect(Buffer.concat(parts).toString() === lines.join('')).toBe(true);
  });

  test('is not written at all if part of it was lost', () => {
    const trace = join(folder, 'lost.json');
    const line = `TMPDIR='${folder}/missing' seedloop run producer-consumer --chrome-trace '${trace}'`;
    const { code, err } = shell(line);
    expect([code, existsSync(trace)]).toEqual([2, false]);
    expect(err).toContain('no temporary file could hold it');
  });
});
