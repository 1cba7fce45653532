import { gzipSync } from 'node:zlib';
import { encode } from 'iconv-lite';
import { FORMAT_NAMES, type ArrivalOptions } from '../values/arrival-options';
import { readArrivals } from '../traffic/arrivals';
import { scratchFiles } from '../fixtures/scratch';

const write = scratchFiles();
const read = (content: string | Uint8Array, options?: ArrivalOptions) =>
  readArrivals(write('log', content), options);
async function values(content: string | Uint8Array, options?: ArrivalOptions) {
  const { times, services, warnings } = await read(content, options);
  return { times: [...times], services: services && [...services], warnings };
}

// Two requests that arrive 1 s apart and take 3 s and 1 s, so the second ends first.
const EXPECTED = { times: [0, 1000], services: [3000, 1000], warnings: [] };
const UNIX = 1767603600;
const iso = (second: number) => `2026-01-05T09:00:0${second}Z`;
type Request = { start: number; end: number; took: number };
const REQUESTS: Request[] = [
  { start: 1, end: 2, took: 1 },
  { start: 0, end: 3, took: 3 },
];
const each = (row: (request: Request) => string | object) =>
  REQUESTS.map(row)
    .map((line) => `${typeof line === 'string' ? line : JSON.stringify(line)}\n`)
    .join('');
const indented = (value: unknown) => JSON.stringify(value, null, 2);

const access = (second: number, rest = '', client = '192.0.2.1') =>
  `${client} - - [05/Jan/2026:09:00:0${second} +0000] "GET /a?f=x,time,y HTTP/1.1" 200 - "-" "A \\"b\\" rt=9"${rest}`;
const alb = (end: number, took: string, rest = '') =>
  `h2 ${iso(end)} app/shop/1a [2001:db8::1]:5000 - 0.000 ${took} 0.000 200 - 9 5 "GET https://shop.example/ HTTP/2.0" "A b" - - -${rest}`;
const caddy = (ts: unknown, duration: unknown) => ({
  ts,
  msg: 'handled request',
  request: { method: 'GET' },
  duration,
});
const gcp = ({ start, took }: Request) => ({
  httpRequest: { requestMethod: 'GET', latency: `${took}.000s` },
  receiveTimestamp: iso(9),
  timestamp: iso(start),
});
const jmeter = (time: unknown, took: number, message = 'OK') =>
  `${time},${took}000,home,200,${message},users 1-1,text,true,0`;
const JMETER =
  'timeStamp,elapsed,label,responseCode,responseMessage,threadName,dataType,success,IdleTime\n';
const k6 = (time: (second: number) => unknown) =>
  'metric_name,timestamp,metric_value,service\n' +
  each(
    ({ end, took }) =>
      `http_reqs,${time(end)},1,\nhttp_req_duration,${time(end)},${took}000.000000,`,
  );
const FASTIFY =
  '> node server.js\n{"level":30,"time":1767603500000,"msg":"Server listening"}\n' +
  each(({ start }) => ({
    level: 30,
    time: (UNIX + start) * 1000,
    reqId: `req-${start}`,
    req: { url: `/${start}` },
  })) +
  each(({ start, end, took }) => ({
    level: 30,
    time: (UNIX + end) * 1000,
    reqId: `req-${start}`,
    responseTime: took * 1000,
  }));

const SAMPLES: [string, string, ArrivalOptions?][] = [
  ['nginx', each(({ end, took }) => access(end, ` rt=${took}.000 urt="0.100, 0.200"`))],
  ['nginx', each(({ end, took }) => access(end, ` "-" ${took}.000 0.001`, 'shop.example:443 ::1'))],
  ['nginx', each(({ end, took }) => ({ time_iso8601: iso(end), request_time: `${took}.000` }))],
  [
    'apache',
    each(({ start, took }) => access(start, ` ${took}000000`)),
    { serviceColumn: 'extra1' },
  ],
  ['access', each(({ start, took }) => access(start, ` ms=${took}000`)), { serviceColumn: 'ms' }],
  [
    'alb',
    each(({ start, took }) => alb(9, `${took}.000`, ` "-" "-" "-" 0 ${iso(start)} "forward"`)),
  ],
  ['alb', each(({ end, took }) => alb(end, `${took}.000`))],
  ['alb', `${alb(9, '1.000', ` "-" "-" "-" 0 ${iso(1)}`)}\n${alb(3, '3.000')}`],
  [
    'jmeter',
    each(({ start, took }) => `${(UNIX + start) * 1000},${took}000,home,200,users 1-1,true`),
  ],
  ['elb', each(({ start, took }) => alb(start, `${took}.000`).slice(3))],
  [
    'iis',
    '#Software: Microsoft Internet Information Services 10.0\n#Fields: date time c-ip time-taken\n2026-01-05 09:00:02 ::1 1000\n' +
      '#Fields: date time time-taken sc-status\n2026-01-05 09:00:03 3000 200\n',
  ],
  [
    'cloudfront',
    '#Version: 1.0\n#Fields: date time x-edge-location time-taken\n' +
      each(({ end, took }) => `2026-01-05\t09:00:0${end}\tLHR1\t${took}.000`),
  ],
  ['pino', FASTIFY],
  [
    'pino',
    each(
      ({ end, took }) =>
        `web-1  | ${JSON.stringify({ level: 'info', time: iso(end), responseTime: took * 1000 })}`,
    ),
  ],
  ['caddy', each(({ end, took }) => caddy(UNIX + end + 0.25, took))],
  ['caddy', each(({ end, took }) => caddy((UNIX + end) * 1e9, took * 1e9))],
  ['caddy', each(({ end, took }) => caddy((UNIX + end) * 1000, took * 1000))],
  ['caddy', each(({ end, took }) => caddy(`2026/01/05 09:00:0${end}.000`, `${took}s`))],
  [
    'caddy',
    each(
      ({ end, took }) =>
        `2026/01/05 09:00:0${end}.000\tINFO\thttp.log.access\thandled request\t{"request": {"method": "GET"}, "duration": ${took}}`,
    ),
  ],
  ['gcp', indented([...REQUESTS.map(gcp), { timestamp: iso(5), textPayload: 'a } b " [' }])],
  ['gcp', each(gcp)],
  ['gcp', each((request) => `${JSON.stringify(gcp(request))},`)],
  [
    'caddy',
    each(({ end, took }) => caddy(UNIX + end, took)) +
      JSON.stringify({ ...caddy(UNIX, 1), logger: 'http.log.error' }),
  ],
  ['gcp', JSON.stringify({ entries: REQUESTS.map(gcp) })],
  [
    'gcp',
    'httpRequest.latency,receiveTimestamp,timestamp\n' +
      each(({ start, took }) => `${took}s,${iso(9)},${iso(start)}`),
  ],
  [
    'har',
    indented({
      log: {
        pages: [{ startedDateTime: iso(0) }],
        entries: REQUESTS.map(({ start, took }) => ({
          startedDateTime: iso(start),
          time: took * 1000,
        })),
      },
    }),
  ],
  [
    'jmeter',
    JMETER +
      each(({ start, took }) => jmeter((UNIX + start) * 1000, took)) +
      jmeter(UNIX * 1000, 4, '"Number of samples in transaction : 2, failing : 0"'),
  ],
  [
    'jmeter',
    JMETER +
      each(({ start, took }) => jmeter(`2026/01/05 09:00:0${start}.000`, took, '"a\nb"')) +
      '2026/01/0',
  ],
  ['jmeter', each(({ start, took }) => jmeter((UNIX + start) * 1000, took))],
  ['k6', k6((second) => UNIX + second)],
  ['k6', k6((second) => `${UNIX + second}000001`)],
  ['k6', k6(iso)],
  [
    'k6',
    '{"type":"Metric","data":{"type":"trend"},"metric":"http_req_duration"}\n' +
      each(({ end, took }) => ({
        type: 'Point',
        metric: 'http_req_duration',
        data: { time: iso(end), value: took * 1000 },
      })) +
      each(({ end }) => ({ type: 'Point', metric: 'vus', data: { time: iso(end), value: 1 } })),
  ],
  ['json', each(({ start, took }) => ({ time: start * 1000, service: took * 1000 }))],
  [
    'json',
    REQUESTS.map(({ start, took }) => indented({ at: iso(start), service: `${took}s` })).join('\n'),
  ],
  [
    'json',
    indented({
      made: iso(9),
      page: { data: REQUESTS.map(({ start, took }) => ({ at: iso(start), time: took * 1000 })) },
    }),
    { serviceColumn: 'time' },
  ],
  [
    'jsonl',
    each(({ end, took }) => ({ service: 'api', event: { at: UNIX + end, 'took.s': took } })),
    { timeColumn: 'event.at', serviceColumn: 'event.took.s', serviceUnit: 's', timeMarks: 'end' },
  ],
  ['csv', 'time,service\n' + each(({ end, took }) => `${end}000,${took}000`), { timeMarks: 'end' }],
];

describe.each(SAMPLES)('%#: %s', (...[format, content, options]) => {
  test('is known by its content, however it was saved', async () => {
    const windows = encode(content.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true });
    for (const saved of [content, gzipSync(content), windows]) {
      expect(await values(saved, options)).toEqual(EXPECTED);
    }
    expect(await values(content, { ...options, format } as ArrivalOptions)).toEqual(EXPECTED);
  });
});

describe('counts', () => {
  const at = (minute: number) => `2026-01-05T09:0${minute}:00+00:00`;
  const COUNTS = [
    'Id,m1,m2\nStatusCode,Complete,Complete\nMessages,,\nFull label,a,b\nLabel,CPUUtilization,RequestCount\n2026/01/05 09:00:00,9.5,2\n2026/01/05 09:01:00,8,1\n',
    indented({
      Label: 'RequestCount',
      Datapoints: [
        { Timestamp: at(1), Sum: 1, Unit: 'Count' },
        { Timestamp: at(0), Sum: 2, Unit: 'Count' },
      ],
    }),
    indented({
      MetricDataResults: [
        { Label: 'TargetResponseTime', Timestamps: [at(1), at(0)], Values: [0.5, 7] },
        { Label: 'RequestCount', Timestamps: [at(1), at(0)], Values: [1, 2] },
      ],
    }),
  ];

  test.each(COUNTS)("%#: CloudWatch's need no option", async (content) => {
    expect(await values(content)).toEqual({ times: [0, 30_000, 60_000], warnings: [] });
  });

  test('a metric that is no count is not taken for one', async () => {
    await expect(read(COUNTS[0].replace('RequestCount', 'Latency'))).rejects.toThrow(
      '--count-column',
    );
    await expect(read(COUNTS[1].replaceAll('Sum', 'Average'))).rejects.toThrow('--count-column');
  });
});

test('every name of a format has a sample', () => {
  const tried = new Set([...SAMPLES.map(([name]) => name), 'w3c', 'cloudwatch']);
  expect(FORMAT_NAMES.filter((name) => !tried.has(name))).toEqual([]);
});

test('lines that are no request, or cannot be read, are counted', async () => {
  expect((await read(FASTIFY)).notes[0]).toBe(
    'Read 2 arrivals as a pino log: times are "time" in ms, at the end of each request, less "responseTime"; ' +
      'services are "responseTime" in ms. Skipped 3 rows with no request, 1 row that could not be read.',
  );
  const { warnings } = await read(`${access(0)}\noops\n${access(1)}\n${access(2).slice(0, 30)}`);
  expect(warnings).toEqual([expect.stringMatching(/2 lines could not be read.* line 2/)]);
});

test("--where finds Fastify's request on its earlier line", async () => {
  expect((await values(FASTIFY, { where: 'req.url=/1' })).services).toEqual([1000]);
});

test('a request that reached no target still arrived', async () => {
  const log = await read(`${alb(3, '3.000')}\n${alb(1, '-1')}\n`);
  expect([...log.times]).toEqual([0, 1000]);
  expect(log.notes[1]).toContain('For 1 row with no service time');
});

test('arrivals are found from the whole duration, whichever column is the service', async () => {
  const content = each(({ end, took }) => access(end, ` rt=${took}.000 urt="0.100, 0.200"`));
  expect(await values(content, { serviceColumn: 'urt' })).toEqual({
    ...EXPECTED,
    services: [300, 300],
  });
  expect((await values(content, { serviceColumn: 'none' })).times).toEqual([0, 1000]);
  expect((await values(content, { timeMarks: 'start' })).services).toEqual([1000, 3000]);
});

test('a table with log lines in its cells is still a table', async () => {
  expect((await values(`time;line\n0;${access(0)}\n5;${access(7)}`)).times).toEqual([0, 5]);
});

test("JMeter's CSV with its time column named gives services only if they are named too", async () => {
  expect(
    (await values(JMETER + jmeter(UNIX * 1000, 1), { timeColumn: 'timeStamp' })).services,
  ).toBeUndefined();
});

test('JSON is streamed, whatever falls on the seams between chunks', async () => {
  const rows = Array.from({ length: 20_000 }, (_, time) => ({
    time,
    note: '\\"}]é'.repeat(time % 9),
  }));
  for (const content of [JSON.stringify(rows), rows.map((row) => JSON.stringify(row)).join('\n')]) {
    expect((await values(content)).times).toEqual(rows.map(({ time }) => time));
  }
  const entries = [0, 1].map((second) => ({
    startedDateTime: iso(second),
    time: 5,
    body: 'x'.repeat(2e6),
  }));
  expect((await values(JSON.stringify({ log: { entries } }))).times).toEqual([0, 1000]);
});

test.each<[string, string, ArrivalOptions?]>([
  [each(({ start }) => access(start, ' 1234')), '--service-column extra1'],
  [each(({ start }) => access(start, ' duration=12')), '--service-column "duration"'],
  [
    each(({ start }) => ({ time: start, http: { latencyMs: 5 } })),
    '--service-column "http.latencyMs"',
  ],
  [each(({ start }) => ({ time: start, msg: `step ${start}` })), '--where'],
])('%#: what may be misread gets a warning', async (...[content, flag]) => {
  expect((await read(content)).warnings).toEqual([expect.stringContaining(flag)]);
});

test.each<[string | Uint8Array, RegExp, ArrivalOptions?]>([
  [
    '<?xml version="1.0"?>\n<testResults version="1.2">\n<httpSample ts="1"/>',
    /JMeter's XML.*output_format=csv/,
  ],
  [indented({ root_group: { checks: [] }, metrics: {} }), /k6's summary/],
  ['2026/01/05 09:00:00 [error] 7#7: no', /nginx's error log/],
  [Buffer.from('28b52ffd0458', 'hex'), /zstd/],
  [gzipSync(Buffer.concat([Buffer.alloc(257, 'a'), Buffer.from('ustar\0')])), /tar archive/],
  ['[{"time":1},\n{"time":2},{"ti', /line 2: the JSON is cut short/],
  [`{"time":1}\n{"time":2,"a":"${'x'.repeat(2 ** 20)}"}\n`, /line 2: .* limit of 1 MiB/],
  [`[{"time":1},\n{"time":2,"a":"${'x'.repeat(2 ** 20)}"}]`, /line 2: .* limit of 1 MiB/],
  [`${access(0)}\n${access(1, 'x'.repeat(2 ** 20))}`, /line 2: .* limit of 1 MiB/],
  ['x'.repeat(2 ** 21), /line 1: .* limit of 1 MiB/],
  ['[0, 5, 9]', /JSON array with no objects/],
  ['Dear reader,\nthis is a letter.', /no line at its start has a time/],
  ['time\n0', /nothing at its start is written as alb/, { format: 'alb' }],
  [FASTIFY, /no column "respTime". Did you mean "responseTime"/, { serviceColumn: 'respTime' }],
  [access(0), /no column "methd". Did you mean "method"/, { where: 'methd=GET' }],
  [access(0), /no row is left.* such as "GET"/, { where: 'method=get' }],
  [access(0), /durations are needed/, { timeMarks: 'end' }],
])('%#: what cannot be read is named', async (...[content, message, options]) => {
  await expect(read(content, options)).rejects.toThrow(message);
});
