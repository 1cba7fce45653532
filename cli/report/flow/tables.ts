// Sorts the metrics of a flow, which are named `part.figure`, into totals and a table for each kind of part.
import { unitOf, type Scenario } from '../../../scenarios/definition';
import type { Flow } from '../../../scenarios/flow';
import {
  resultsBySetting,
  type Results,
  type RunResult,
  type Summary,
} from '../../../scenarios/running';
import { figuresFor, figuresOf, isNews, metricsByName, type Figures } from '../wording/figures';
import { showNumber } from '../wording/numbers';

/** These are the flow's own, even if a part is called `latency` or `throughput`. */
const TOTAL = /^([^.]*|throughput\.active|latency\.(mean|p\d+))$/;
/** What a table shows even if it is 0 in every row. */
const ALWAYS = ['utilization', 'served', 'produced', 'queueLength.mean', 'wait.mean'];
/** What would push a table over the width of a terminal, and is seldom missed. */
const SPARED = /^(wait\.p50|rateLimit\.wait\.p\d+)$/;
/** What a comparison shows of the totals, besides any losses, and of each kind of part. */
const COMPARED = {
  total: /^(throughput(\.active)?|latency\.p\d+)$/,
  producer: /^latency\.p95$/,
  stage: /^(utilization(\.active)?|consumers\.mean)$/,
  pool: /^utilization$/,
  queue: /^wait\.p95$/,
};
const LOSS = /^(dropped|expired|failed|timedOut)$/;

type Kind = 'producer' | 'stage' | 'pool' | 'queue';

/** A row for each part of one kind. */
export interface PartTable {
  kind: Kind;
  names: string[];
  /** Each has a cell for each of `names`. */
  columns: Figures[];
}

function partsOf({ producers, stages, queues }: Flow): [Kind, string[]][] {
  const taken = new Set([...producers, ...queues, ...stages.map(({ name }) => name)]);
  const pools = [...new Set(stages.flatMap(({ uses = [] }) => uses))];
  return [
    ['producer', producers],
    ['stage', stages.map(({ name }) => name)],
    ['pool', pools.map((name) => (taken.has(name) ? `pools.${name}` : name))],
    ['queue', queues],
  ];
}

/** A pool that shares its name with another part is called `pools.NAME`. */
function split(metric: string): [part: string, figure: string] {
  const dot = metric.indexOf(
    '.',
    /^pools\.[^.]+\.(utilization|wait\.\w+)$/.test(metric) ? 'pools.'.length : 0,
  );
  return TOTAL.test(metric) ? ['', metric] : [metric.slice(0, dot), metric.slice(dot + 1)];
}

/** The flow of these results, if its parts have metrics in their own names, as a workload's do. */
function tabulatedFlow(results: Results): Flow | undefined {
  const [{ flow, metrics }] = resultsBySetting(results);
  return flow?.stages.some(({ name }) => Object.hasOwn(metrics, `${name}.served`))
    ? flow
    : undefined;
}

const isZero = ({ cells }: Figures): boolean =>
  cells.every(({ value }) => value === '0' || value === '-');

function consumersColumn({ stages }: Flow): Figures {
  const cells = stages.map(({ consumers }) => ({
    value: [...new Set(consumers)].map((count) => showNumber(count)).join(' to '),
    margin: '',
  }));
  return { name: 'consumers', unit: '', factor: 1, cells };
}

/** One setting's totals and tables, or `undefined` if its metrics are best read as a list. */
export function tablesOf(
  result: RunResult | Summary,
  scenario: Scenario,
): { totals: Figures[]; tables: PartTable[] } | undefined {
  const flow = tabulatedFlow(result);
  if (flow === undefined) return undefined;
  const metrics = metricsByName(result);
  const all = figuresOf(result, scenario).filter(({ name }) => isNews(name, metrics));
  const owners = all.map(({ name }) => split(name));
  const tables = partsOf(flow).map(([kind, names]): PartTable => {
    const own = new Set(names);
    const figures = new Set(owners.flatMap(([part, figure]) => (own.has(part) ? figure : [])));
    const columns = [...figures]
      .filter((figure) => !SPARED.test(figure))
      .map((figure) => {
        const values = names.map((name) => metrics.get(`${name}.${figure}`)?.[0]);
        const example = names[values.findIndex((value) => value !== undefined)];
        return figuresFor(figure, unitOf(scenario, `${example}.${figure}`), values);
      })
      .filter((column) => ALWAYS.includes(column.name) || !isZero(column));
    return {
      kind,
      names,
      columns: kind === 'stage' ? [consumersColumn(flow), ...columns] : columns,
    };
  });
  // A lone producer's count is the total's.
  const saysMore = ({ kind, names, columns }: PartTable): boolean =>
    columns.length > (kind === 'producer' && names.length === 1 ? 1 : 0);
  const parts = new Set(tables.flatMap(({ names }) => names));
  return {
    totals: all.filter((_, index) => !parts.has(owners[index][0])),
    tables: tables.filter(saysMore),
  };
}

/** The chief metrics of a comparison: the totals, and a column for each part. */
export function comparedGroups(
  results: Results,
  scenario: Scenario,
): Record<keyof typeof COMPARED, Figures[]> | undefined {
  const flow = tabulatedFlow(results);
  if (flow === undefined) return undefined;
  const metrics = metricsByName(results);
  const all = figuresOf(results, scenario).filter(({ name }) => isNews(name, metrics));
  const groups = partsOf(flow).map(([kind, names]) => [
    kind,
    all.flatMap((figures) => {
      const [name, figure] = split(figures.name);
      if (!names.includes(name) || !COMPARED[kind].test(figure)) return [];
      return { ...figures, name, unit: `${figure} ${figures.unit}`.trim() };
    }),
  ]);
  const total = all.filter(
    (each) => COMPARED.total.test(each.name) || (LOSS.test(each.name) && !isZero(each)),
  );
  return { total, ...Object.fromEntries(groups) };
}
