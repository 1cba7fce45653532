import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { InputError } from '../../input/values/errors';
import { fits } from '../stored/schema';
import { parseAddress } from './connection';
import * as protocol from './protocol';
import { Roster } from './roster';

const sample = JSON.parse(readFileSync(join(__dirname, '../fixtures/messages-1.json'), 'utf8'));

test.each(['call', 'answer', 'job'] as const)(
  'the stored %s of version 1 is still read',
  (name) => {
    expect(protocol[name].parse(sample[name])).toEqual(sample[name]);
    expect(sample[name].version).toBe(protocol.VERSION);
  },
);

test('a job has no room for a path, or for a search that cannot be split', () => {
  const { job } = sample;
  const { search } = job.work;
  const withSettings = (settings: object): object => ({
    ...job,
    work: { search: { ...search, settings } },
  });
  expect(fits(protocol.job, withSettings({ strategy: 'pct' }))).toBe(true);
  expect(fits(protocol.job, withSettings({ regressions: ['a.token'] }))).toBe(false);
  expect(fits(protocol.job, withSettings({ strategy: 'exhaustive' }))).toBe(false);
  expect(fits(protocol.job, { ...job, source: 'model.ts' })).toBe(false);
});

describe('a Redis URL', () => {
  test('gives its parts', () => {
    expect(parseAddress('redis://queue.test')).toEqual({ host: 'queue.test', port: 6379, db: 0 });
    expect(parseAddress('rediss://me:p%40ss@[::1]:7000/3')).toEqual({
      ...{ host: '::1', port: 7000, db: 3 },
      ...{ username: 'me', password: 'p@ss', tls: {} },
    });
  });

  test.each(['', 'redis://', 'redis:///0', '6379', 'queue.test:6379', 'http://queue.test'])(
    '%j has no address filled in',
    (text) => expect(() => parseAddress(text)).toThrow('--redis needs a URL'),
  );

  test('with TLS sends the name of its server', () => {
    expect(parseAddress('rediss://queue.test').tls).toEqual({ servername: 'queue.test' });
  });

  test('is read or refused, and never repeated', () => {
    const property = fc.property(fc.string(), fc.string(), (before, after) => {
      try {
        parseAddress(`redis://:${before}hunter2${after}@queue.test`);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as Error).stack).not.toContain('hunter2');
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('the roster', () => {
  function open() {
    const said: string[] = [];
    const roster = new Roster(sample.answer.identity, 'Redis', {
      notify: (text) => said.push(text),
    });
    const hear = (changes: object): void =>
      roster.hear(JSON.stringify({ ...sample.answer, ...changes }));
    const wait = (seconds: number, isUp = true): void => {
      for (let second = 0; second < seconds; second++) roster.check(isUp);
    };
    return { roster, said, hear, wait };
  }

  test('counts the threads of the workers that still answer', () => {
    const { roster, hear, wait } = open();
    hear({ worker: 'a', threads: 4 });
    wait(3);
    hear({ worker: 'b', threads: 2 });
    roster.hear('{ not an answer');
    expect(roster.threads).toBe(6);
    wait(3);
    expect(roster.threads).toBe(2);
  });

  test('tells of no worker within seconds, reminds, and gives up after two minutes', () => {
    const { said, wait } = open();
    wait(2);
    expect(said).toEqual([
      expect.stringMatching(/^No worker for this sweep is connected to Redis/),
    ]);
    wait(117);
    expect(said).toHaveLength(4);
    expect(() => wait(1)).toThrow('Gave up after 120 s');
  });

  test('gives up sooner if every worker has refused, and gives the reason once', () => {
    const { said, hear, wait } = open();
    const identity = { ...sample.answer.identity, engine: '9' };
    hear({ identity });
    hear({ identity });
    expect(said).toEqual([
      expect.stringMatching(/^A worker refuses this sweep. It has seedloop "9"/),
    ]);
    expect(() => wait(10)).toThrow('Gave up after 10 s');
  });

  test('tells of a lost Redis, and of its return', () => {
    const { said, hear, wait } = open();
    wait(2, false);
    hear({});
    wait(1);
    expect(said).toEqual([
      'The connection to Redis is lost. Trying again.',
      'Workers are there. Going on.',
    ]);
  });
});
