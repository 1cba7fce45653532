import fc from 'fast-check';
import { parseDuration, parseRate, toInstant } from './duration';
import { InputError } from './errors';
import { parseDecimal } from './number';
import { DAY, timestampParser, type DateOrder } from './timestamp';

/** Strings made of a grammar's own pieces, which get further into it than random letters do. */
const textOf = (...pieces: string[]) =>
  fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.string({ unit: fc.constantFrom(...'0123456789', ...pieces), maxLength: 12 }),
  );

describe('durations', () => {
  test.each<[string | number, number]>([
    ['250ms', 250],
    ['1.1s', 1100],
    ['2 min', 120_000],
    ['1h30m', 5_400_000],
    ['1 Hour 30 Minutes', 5_400_000],
    ['.5d', DAY / 2],
    ['500µs', 0.5],
    ['1e3', 1000],
    ['２\u00a0s', 2000],
    [1e-7, 1e-7],
  ])('%s is %d ms', (text, ms) => expect(parseDuration(text)).toBe(ms));

  test.each([
    ['', /write it like/],
    ['1h30', /write it like/],
    ['-1s', /negative/],
    ['1,500ms', /no comma/],
    ['3 weeks', /"weeks" is not a unit/],
    ['1e999d', /too long/],
    ['NaN', /write it like/],
  ])('%j is refused', (text, why) => expect(() => parseDuration(text)).toThrow(why));

  test.each([parseDuration, parseRate])(
    '%p gives any text a finite value or an InputError',
    (parse) => {
      fc.assert(
        fc.property(textOf(...'.,-+e smhd/', 'ms', 'e999'), (text) => {
          try {
            const value = parse(text);
            return value >= 0 && value < Infinity;
          } catch (error) {
            return error instanceof InputError;
          }
        }),
        { numRuns: 3000 },
      );
    },
  );
});

describe('rates', () => {
  test.each([
    ['50', 50],
    ['50/s', 50],
    ['3000 per min', 50],
    ['5/100ms', 50],
    ['90 / Hour', 0.025],
  ])('%s is %d a second', (text, rate) => expect(parseRate(text)).toBe(rate));

  test.each(['', '-1', '5/0s', '1/s/s', '1,500/s', '5%', '5/', '5/2'])('%j is refused', (text) => {
    expect(() => parseRate(text)).toThrow(InputError);
  });
});

describe('numbers', () => {
  const read = (text: string, mark: '.' | ',') => {
    const decimal = parseDecimal(text, mark);
    const instant = decimal && toInstant(decimal, 'ms');
    return instant && instant.ms + instant.ns / 1e6;
  };

  test.each([
    ['1,234.5', 1234.5, undefined],
    ['1.234,5', undefined, 1234.5],
    ['1 234,5', undefined, 1234.5],
    ["1'234.5", 1234.5, undefined],
    ['1,500', 1500, 1.5],
    ['0,500', undefined, 0.5],
    ['1.25E+01', 12.5, undefined],
    ['-25e-2', -0.25, -0.25],
    ['1,23,4', undefined, undefined],
    ['0x10', undefined, undefined],
    ['.', undefined, undefined],
  ])('%s is %s with a point and %s with a comma', (text, withPoint, withComma) => {
    expect([read(text, '.'), read(text, ',')]).toEqual([withPoint, withComma]);
  });

  test('any text without group marks is read as JavaScript reads it, or not at all', () => {
    fc.assert(
      fc.property(textOf(...".,-+eE '"), (text) => {
        const value = read(text, '.');
        if (value === undefined) return true;
        const expected = Number(text.replace(/[, '’_]/g, ''));
        return (
          value === expected || Math.abs(value - expected) <= Math.abs(expected) * 1e-12 + 1e-300
        );
      }),
      { numRuns: 3000 },
    );
  });
});

describe('timestamps', () => {
  const read = (text: string, order: DateOrder = 'dmy') => {
    const stamp = timestampParser()(text);
    const day = stamp?.day[order];
    return day === undefined ? undefined : day + stamp!.clock.ms + stamp!.clock.ns / 1e6;
  };

  test.each([
    '2026-03-14T21:05:09Z',
    '2026-03-14 21:05:09,000',
    '2026-03-15T02:35:09+05:30',
    '2026-03-14 17:05:09 -0400',
    '2026-03-14 22:05:09+01',
    '2026-03-14 21:05:09 +0000 UTC',
    '2026-03-14T22:05:09+01:00[Europe/Paris]',
    '2026/3/14 9:05:09 PM',
    '2026年3月14日 21:05:09',
    '20260314T210509Z',
    '20260314210509',
    '14/03/2026, 21:05:09',
    '14.03.26 21:05:09',
    '14-Mar-2026 9:05:09 p.m.',
    '14th March 2026 at 21:05:09',
    'March 14, 2026 5:05:09 PM EDT',
    'Sat, 14 Mar 2026 21:05:09 GMT',
    'Sat Mar 14 21:05:09 UTC 2026',
    'Sat Mar 14 2026 22:05:09 GMT+0100 (Central European Standard Time)',
    '[14/Mar/2026:21:05:09 +0000]',
  ])('%s is read', (text) => expect(read(text)).toBe(Date.UTC(2026, 2, 14, 21, 5, 9)));

  test('12 AM is midnight and 12 PM is noon', () => {
    expect(read('1970-01-01 12:00 AM')).toBe(0);
    expect(read('1970-01-01 12:00 PM')).toBe(DAY / 2);
  });

  test.each([
    '2026-02-29',
    '2026-13-01',
    '2026-00-10',
    '2026-03-14 25:00',
    '2026-03-14 24:00:01',
    '2026-03-14 09:60',
    '2026-03-14 13:00 PM',
    '2026-03-14 09:00+25:00',
    '14 Mxr 2026',
    '2026-03-14 09:00 or so',
  ])('%s is not', (text) => expect(read(text)).toBeUndefined());

  test('agrees with Date on every date that Date can print', () => {
    const dates = fc.date({
      min: new Date('1000-01-01'),
      max: new Date('9999-12-31'),
      noInvalidDate: true,
    });
    fc.assert(
      fc.property(dates, (date) => {
        expect(read(date.toISOString())).toBe(date.getTime());
        expect(read(date.toUTCString())).toBe(date.getTime() - date.getUTCMilliseconds());
      }),
      { numRuns: 500 },
    );
  });

  test('any text gives a finite time or nothing', () => {
    const texts = textOf(...'-/.:T Z+', '2026-03-14', '09:30', 'Mar', 'PM', '03/04/');
    fc.assert(
      fc.property(texts, (text) => Number.isFinite(read(text) ?? 0)),
      { numRuns: 3000 },
    );
  });
});
