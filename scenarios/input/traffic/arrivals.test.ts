import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { encode } from 'iconv-lite';
import type { ArrivalOptions } from '../values/arrival-options';
import { readArrivals } from './arrivals';
import { InputError } from '../values/errors';
import { scratchFiles } from '../fixtures/scratch';
import { readText } from '../text/decode';

const write = scratchFiles();

async function read(content: string | Uint8Array, options?: ArrivalOptions) {
  const { times, services } = await readArrivals(write('log.csv', content), options);
  return { times: [...times], services: services && [...services] };
}

const CLEAN = 'time,service,note\n0,12.5,café\n1500,1250.75,b\n2500.5,3,c\n';
const EXPECTED = { times: [0, 1500, 2500.5], services: [12.5, 1250.75, 3] };
const withTimes = (...times: string[]) =>
  `time;service\n${times.map((time, i) => `${time};${EXPECTED.services[i]}`).join('\n')}`;

describe('a file as people save it reads like a clean one', () => {
  test.each<[string, string | Uint8Array, ArrivalOptions?]>([
    ['clean', CLEAN],
    ['gzip', gzipSync(CLEAN)],
    [
      'gzip files joined',
      Buffer.concat([CLEAN.slice(0, 25), CLEAN.slice(25)].map((part) => gzipSync(part))),
    ],
    ['byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', encode(CLEAN, 'utf-16le', { addBOM: true })],
    ['big-endian UTF-16 with no mark', encode(CLEAN, 'utf-16be')],
    ['UTF-32', encode(CLEAN, 'utf-32le', { addBOM: true })],
    ['Windows-1252', encode('time;service\n0;12,5\n1\xa0500;1\xa0250,75\n2500,5;3', 'cp1252')],
    ['Shift JIS', encode(CLEAN.replace('café', '表ソ'), 'cp932')],
    [
      'a named code page',
      encode(CLEAN.replace('time', 'Время'), 'cp1251'),
      { timeColumn: 'время', encoding: 'windows-1251' },
    ],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['mixed line ends', CLEAN.replace('\n', '\r').replace('\n', '\r\r\n')],
    ['a code fence', `\`\`\`csv\n${CLEAN}\`\`\``],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['a declared delimiter', `sep=~\n${CLEAN.replaceAll(',', '~')}`],
    ['decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['quoted decimal commas', 'time,service\n0,"12,5"\n1500,"1250,75"\n"2500,5",3'],
    ['thousands points', 'time;service\n0;12,5\n1.500;1.250,75\n2.500,5;3'],
    ['thousands commas', 'time,service\n0,12.5\n"1,500","1,250.75"\n"2,500.5",3'],
    ['capitals and spaces', CLEAN.toUpperCase().replaceAll(',', ' , ')],
    ['quotes and spaces', CLEAN.replace(/[^,\n]+/g, ' "$&" ')],
    ['blank rows', CLEAN.replaceAll('\n', '\n\n  \n,,\n')],
    ['a title', `Traffic; "March\n\nTime,09:00\nRows,3\n${CLEAN}`],
    ['a repeated header', CLEAN.replace('1500', '\ufefftime,service,note\n1500')],
    ['a wrapped header', CLEAN.replace('note', '"long\nnote"')],
    ['awkward notes', CLEAN.replace('café', '"two\n9,9,lines"').replace(',b', ',5" disk')],
    ['trailing delimiters', CLEAN.replace(/(?<!note)\n/g, ',\n')],
    ['other order', 'service,time\n3,2600.5\n12.5,100\n1250.75,1600'],
    ['units in the header', 'Time (s),service_us\n0,12500\n1.5,1250750\n2.5005,3000'],
    ['a row of units', 'time,service\ns,[ms]\n0,12.5\n1.5,1250.75\n2.5005,3'],
    ['units in the cells', 'time;service\n0s;12,5 ms\n1,5s;0:00:01,25075\n2s 500,5ms;3'],
    [
      'other names and units',
      'at,took,service\n0,0.0125,web\n1500000,1.25075,web\n2500500,.003,db',
      { timeColumn: 'AT', timeUnit: 'us', serviceColumn: 'took', serviceUnit: 's' },
    ],
    ['Unix milliseconds', withTimes('1773478800123.1', '1773478801623.1', '1773478802623.6')],
    [
      'Unix nanoseconds',
      withTimes('1773478800000000001', '1773478801500000001', '1773478802500500001'),
      { timeUnit: 'ns' },
    ],
    [
      'offsets across a change of clocks',
      withTimes(
        '2026-03-08T01:59:59-05:00',
        '2026-03-08T03:00:00.5-04:00',
        '2026-03-08T07:00:01.5005Z',
      ),
    ],
    [
      'a Kibana export',
      withTimes(...['00.000', '01.500', '02.5005'].map((s) => `Mar 14, 2026 @ 09:00:${s}`)),
    ],
    ['times of day', withTimes('11:59:59 AM', '12:00:00.5 PM', '12:00:01.5005')],
    [
      'a date column',
      'Date,Time,service\n12/03/2026,23:59:59,12.5\n13/03/2026,0:00:00.5,1250.75\n13/03/2026,0:00:01.5005,3',
    ],
    [
      'a later row that shows the order',
      withTimes('3/12/2026 23:59:59', '3/13/2026 0:00:00.5', '3/13/2026 0:00:01.5005'),
    ],
    [
      'dotted dates',
      withTimes('03.04.2026 23:59:59', '04.04.2026 0:00:00,5', '04.04.2026 0:00:01,5005'),
    ],
    [
      'a given date order',
      withTimes('03/04/26 23:59:59', '03/05/26 0:00:00.5', '03/05/26 0:00:01.5005'),
      { dateOrder: 'mdy' },
    ],
  ])('%s', async (...[, content, options]) => {
    expect(await read(content, options)).toEqual(EXPECTED);
  });

  test('three decimals in a comma-separated file are decimals', async () => {
    expect(await read('time,service\n1,1.250\n')).toEqual({ times: [0], services: [1.25] });
  });

  test('a file of one column keeps its decimal commas', async () => {
    expect(await read('time\n1,5\n4\n')).toEqual({ times: [0, 2.5], services: undefined });
  });

  test('the service column can be ignored', async () => {
    expect((await read('time,service\n0,web', { serviceColumn: 'none' })).services).toBeUndefined();
  });

  test('rows and line numbers survive the seams between chunks', async () => {
    const rows = Array.from({ length: 30_000 }, (_, i) => `${i},é\r\n`).join('');
    const file = (end: string) => encode(`time,no\r\n${rows}${end}`, 'utf-16le', { addBOM: true });
    expect((await read(file(''))).times.every((time, i) => time === i)).toBe(true);
    await expect(read(file('oops,'))).rejects.toThrow('line 30002: "oops"');
  });
});

describe('what is ambiguous or broken is refused, with the line and the fix', () => {
  test.each<[string | Uint8Array, RegExp]>([
    [
      'time\n03/04/2026 9:00\n05/04/2026 9:00',
      /line 2: "03\/04\/2026 9:00" is ambiguous.*--date-order dmy.*dateOrder: dmy/,
    ],
    ['time\n13/04/2026\n04/13/2026', /line 3: .* order .* "13\/04\/2026" on line 2/],
    ['time;service\n0;1,500', /line 2: "1,500" is ambiguous.*--decimal comma/],
    ['time;service\n0;1.500', /line 2: "1.500" is ambiguous/],
    ['time,service\n0,"1,500"', /line 2: "1,500" is ambiguous/],
    ['time;service\n0;1,5\n1;2.5', /line 3: .* decimal mark as "1,5" on line 2/],
    ['time,service\n0,1,5', /line 2: the row has 3 cells, but the header has 2/],
    ['time,service,note\n0,1,\n1,5,2,', /line 3: the row has 4 cells/],
    ['time\n1773478800\n1773478801', /line 2: .* Unix time in seconds.*--time-unit s/],
    ['time\n1773478800000000000\n1773478801000000000', /--time-unit ns/],
    ['time\n46095.375\n46095.5', /spreadsheet.*--time-unit d/],
    ['time\n46095\n46127', /spreadsheet/],
    ['time\n1.77348E+12', /line 2: .* rounded/],
    ['time\n2026-03-14T09:00Z\n2026-03-14T10:00', /line 3: .* time zone/],
    ['time\n23:59:00\n00:01:00', /past midnight.*--date-column/],
    ['time\n2026-02-30', /line 2: "2026-02-30" is not a time/],
    ['time\n0\n2026-03-14', /line 3: .* like "0" on line 2/],
    ['time\n0\n1e400', /too far/],
    ['time,note\n0,"a\nb"\n\n,c', /line 5: the time is missing/],
    ['time,service\n0,1\nTotal,1', /line 3: "Total" is not a time/],
    ['time,service\n0,1\n5', /line 3: the service time is missing/],
    ['time,service\n0,-1', /line 2: "-1" is not a service time/],
    ['time,service\n0,web', /--service-column none/],
    ['time,note\n0,a\n1,"open\n2,b\n', /line 3: a cell opens with a quote/],
    ['time,note\n0,a\n1,"open\n2,"b"\n3,c', /line 3: a cell opens with a quote/],
    ['0,1\ntime,service\n5,1', /line 1: this looks like an arrival/],
    ['time,service\nx,1\ntime,service\n5,1', /line 2: "x"/],
    ['time,Time\n0,1', /line 1: "time" and "Time" could both/],
    ['Report\ntimestamp,x\n0,1', /line 2: .* Did you mean "timestamp"\?.*--time-column/],
    ['0,1\n2,3', /line 1: there is no header/],
    ['time,service\n', /no arrivals/],
    ['', /empty/],
    [gzipSync(CLEAN).subarray(0, 40), /gzip data is cut short/],
    [gzipSync(CLEAN).fill(0, 20, 30), /gzip data is damaged/],
    ['start,end\n2026-03-14 09:00,2026-03-14 09:05', /"start" and "end".*--time-column "start"/],
    ['time,service\n0,5\n1,-', /line 3: "-" .*--gaps skip/],
    [Buffer.alloc(100), /not text/],
  ])('%#: %j', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test('a row or a file past its limit', async () => {
    await expect(read(`time\n0\n1${','.repeat(2e6)}`)).rejects.toThrow(/line 3: .* limit of 1 MiB/);
    const path = write('huge.csv', CLEAN);
    truncateSync(path, 2 ** 32 + 1);
    await expect(readArrivals(path)).rejects.toThrow('limit of 4096 MiB');
  });

  test('a missing file, a folder and bad options', async () => {
    const path = write('log.csv', CLEAN);
    await expect(readArrivals(`${path}x`)).rejects.toThrow('no such file');
    await expect(readArrivals(dirname(path))).rejects.toThrow('a folder');
    await expect(readArrivals(path, { encoding: 'klingon' })).rejects.toThrow(
      'not a known encoding',
    );
    await expect(readArrivals(path, { serviceColumn: 'servce' })).rejects.toThrow('mean "service"');
    await expect(readArrivals(path, { dateOrder: 'x' as 'dmy' })).rejects.toThrow('--date-order');
  });
});

test('the order of the rows changes nothing, even at equal times', async () => {
  const rows = fc.array(fc.tuple(fc.nat(5), fc.nat(99)), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(rows, async (list) => {
      const sorted = list.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
      expect(await read(`time,service\n${list.join('\n')}`)).toEqual({
        times: sorted.map(([time]) => time - sorted[0][0]),
        services: sorted.map(([, service]) => service),
      });
    }),
  );
});

test('any file gives sorted, finite arrivals or an InputError', async () => {
  const pieces = [
    ...'019,,;;\n\n\n"\t.-: s\r\0é',
    'time',
    'service',
    '1e999',
    '03/04/2026',
    '9:30',
  ];
  const header = fc.constantFrom('', 'time\n', 'time,service\n', 'date;time;service\n');
  const text = fc.tuple(header, fc.string({ unit: fc.constantFrom(...pieces) }));
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.uint8Array(), { weight: 5, arbitrary: text.map((parts) => parts.join('')) }),
      (content) =>
        read(content).then(
          ({ times, services = times }) =>
            times[0] === 0 &&
            times.every((time, i) => time >= (times[i - 1] ?? 0)) &&
            [...times, ...services].every((value) => value >= 0 && value < Infinity),
          (error) => error instanceof InputError,
        ),
    ),
    { numRuns: 500 },
  );
});

describe('a log that may not be read as it was meant', () => {
  const warningsOf = async (content: string, options?: ArrivalOptions) =>
    (await readArrivals(write('log.csv', content), options)).warnings;

  test.each<[string, string, ArrivalOptions?]>([
    ['time,status,service_time\n0,200,5', '--service-column "service_time"'],
    ['Time;Service Time\n0;5,5', '--service-column "Service Time"'],
    ['time,end_ms,durationMs\n0,5,5', '--service-column "durationMs"'],
    ['time,Dauer (s)\n0,5', '--service-column "Dauer (s)"'],
    ['date,time\n2026-03-25,0930\n2026-03-26,0930', 'the dates are not used'],
    ['time\n1774429200000\n1774429201', 'over 30 years'],
    ['time (s),service\n0,5', '--service-unit s '],
    ['time,service\n0,5', '--service-unit min ', { timeUnit: 'min' }],
    ['time,service\n2026-03-14 09:00,0.120', '--service-unit s '],
  ])('%j gets a warning with %s', async (content, flag, options = {}) => {
    expect(await warningsOf(content, options)).toEqual([expect.stringContaining(flag)]);
  });

  test.each<[string, ArrivalOptions?]>([
    ['time,service,duration\n0,5,5'],
    ['time,duration\n0,5', { serviceColumn: 'none' }],
    ['time_ms,service_id,service_area,bytes\n0,7,north,512'],
    ['time (s),service\n0,5', { serviceUnit: 'ms' }],
    ['time (s),service\n0,5 s'],
    ['time (s),service\n0,0:00:05'],
    ['time,service\n0,0'],
    ['date,time\n2026-03-25,1774429200000'],
  ])('%j gets none', async (content, options = {}) => {
    expect(await warningsOf(content, options)).toEqual([]);
  });
});

describe('with no "time" column, the only column of timestamps is taken', () => {
  test.each([
    'id,created\n1773478800,2026-03-14 09:00:00.1\n1773478899,2026-03-14 09:00:00.9',
    'Report;x\nFrom;2026-03-01\n\nn;when;x\n1;14.03.2026 09:00:00,1;a\n2;14.03.2026 09:00:00,9;b',
    'day,clock\n2026-03-14,23:59:59.5\n2026-03-15,00:00:00.3',
    'born,seen\n1990-01-01,2026-03-14 09:00:00.1\n1980-01-01,2026-03-14 09:00:00.9',
    'ts,n\n1773478800.1,4\n1773478800.9,5',
    ',n\n2026-03-14 09:00:00.1,4\n2026-03-14 09:00:00.9,5',
    '2026-03-14T09:00:00.1Z\n2026-03-14T09:00:00.9Z',
  ])('%j', async (content) => expect((await read(content)).times).toEqual([0, 800]));

  test('a column that holds no times is not suggested', async () => {
    const content = 'stamp,IdleTime\n2026-03-14 09:00:00,0';
    await expect(read(content, { timeColumn: 'time' })).rejects.toThrow('Choose from "stamp".');
  });
});

test('the limit on size holds for what gzip unpacks to', async () => {
  const pieces = readText(write('zeros.gz', gzipSync('0\n'.repeat(2 ** 20))), 2 ** 20);
  const drain = async () => {
    while (!(await pieces.next()).done);
  };
  await expect(drain()).rejects.toThrow(
    'once unpacked, the file is larger than the limit of 1 MiB',
  );
});
