// Tables that can be read, but whose rows are probably not one arrival each.
import { foldName } from '../syntax/names';
import { sampleOf, type Table } from '../syntax/table';
import { setting } from '../values/arrival-options';
import { quote } from '../values/errors';
import { plainText } from '../values/number';
import { isCount, type Counts } from './count-column';
import type { Plan } from './plan';
import type { InstantList } from './readings';

const COUNT_NAME = /count|requests|\b(reqs|hits|value|sum|total|calls|events|arrivals|rps|qps)\b/;
const RATE_NAME = /\b([rqt]p[sm]|rate)\b|(\/|per ?)(s|sec|second|min|minute)\b/;
const OTHER_NAME = /^$|(\bid|index|code|status|bytes|size|length|port|tokens|priority|level|pid)$/;
const LENGTH_NAME = /duration|latency|elapsed|took|time$|\bms\b/;

/** The steps between sorted times, leaving out those of 0. */
export function stepsOf(sorted: Float64Array): Float64Array {
  return sorted
    .subarray(1)
    .map((time, i) => time - sorted[i])
    .filter((step) => step > 0);
}

/** The step that more than half of `steps` are, if there is one. */
export function usualStep(steps: Float64Array): number | undefined {
  const middle = steps.slice().sort()[steps.length >> 1];
  return steps.filter((step) => step === middle).length > steps.length / 2 ? middle : undefined;
}

/** A warning about rows that come at a fixed step, beside a column of numbers. */
export function doubtCounts(table: Table, plan: Plan, instants: InstantList): string | undefined {
  const numeric = table.names.filter(
    (name, index) =>
      index !== plan.time.index &&
      index !== plan.service?.index &&
      !OTHER_NAME.test(foldName(name)) &&
      (COUNT_NAME.test(foldName(name)) || !LENGTH_NAME.test(foldName(name))) &&
      sampleOf(table, name).some((cell) => isCount(plainText(cell))),
  );
  const named = numeric.find((name) => COUNT_NAME.test(foldName(name)));
  if (named === undefined && (numeric.length === 0 || plan.service)) return undefined;
  const steps = stepsOf(instants.since(instants.earliest()).sort());
  const step = usualStep(steps) ?? 0;
  // A busy log with whole-second times has a fixed step too, but many rows at each.
  const isRowPerStep = steps.length === instants.length - 1;
  const isSeries = named
    ? step > 1000 || (step === 1000 && isRowPerStep)
    : step >= 1000 && isRowPerStep && steps.length > 1;
  if (!isSeries) return undefined;
  const name = quote(named ?? numeric[0]);
  const problem = `each row is taken as one arrival, but they come every ${step / 1000} s, as counts do.`;
  return `${problem} If ${name} is the number of arrivals, give ${setting('countColumn', name)}.`;
}

/** A warning about a count column that may hold rates, or that holds both. */
export function doubtRates(
  name: string,
  counts: Counts,
  instants: InstantList,
): string | undefined {
  if (counts.per !== undefined) {
    return counts.hasBare
      ? `only some cells of ${quote(name)} have a unit such as req/s, and the rest are read as rates too. If they are counts, write all the cells one way.`
      : undefined;
  }
  const [sign] = RATE_NAME.exec(foldName(name)) ?? [];
  if (sign === undefined) return undefined;
  const step = usualStep(stepsOf(instants.since(instants.earliest()).sort()));
  // A rate for each interval's own length is its count.
  if (step === (sign.includes('m') ? 60_000 : 1000)) return undefined;
  return `${quote(name)} is named like a rate, but is read as the count of each interval. If it is a rate, write its cells like 35/s, or export sums.`;
}

/** A warning about JSON that looks like an application's log, of which only some lines are requests. */
export function doubtMessages(table: Table): string | undefined {
  const name = ['msg', 'message', 'log', 'textPayload'].find((each) => table.names.includes(each));
  if (name === undefined) return undefined;
  if (new Set(sampleOf(table, name)).size < 2 && !table.names.includes('level')) return undefined;
  const fix = setting('where', 'NAME=VALUE');
  return `every line is taken as an arrival, whatever its ${quote(name)}. If only some are requests, choose them with ${fix}.`;
}
