import { show } from '../../engine/loop';
import { Level, Quantiles, Tally, type Monitor } from '../../primitives';
import { InputError, quote } from '../input';
import { listed, unobservedWarning } from './warnings';

const MAX_DEPTH = 8;

/** What a run measured, and what had to be left out. */
interface FlatMetrics {
  metrics: Record<string, number>;
  warnings: string[];
  /** The statistics that gave percentiles, by name. */
  distributions: Map<string, Quantiles>;
}

/** `part / whole`, or 0 when there is no whole, as in a run that took no time. */
export function ratio(part: number, whole: number): number {
  return whole > 0 ? part / whole : 0;
}

function isMonitor(value: object): value is Monitor {
  return 'inUse' in value && value.inUse instanceof Level && 'abandoned' in value;
}

/** The named parts of a statistic or a group. */
function partsOf(value: object): object {
  if (value instanceof Level) return { mean: value.mean, max: value.max };
  if (value instanceof Quantiles) {
    const at = (fraction: number): number => value.quantile(fraction);
    return { mean: value.mean, p50: at(0.5), p95: at(0.95), p99: at(0.99) };
  }
  if (value instanceof Tally) return { mean: value.mean };
  if (value instanceof Map) return Object.fromEntries(value);
  if (!isMonitor(value)) return value;
  const { length, wait, abandoned, utilization } = value;
  return { length, wait, abandoned, ...(Number.isNaN(utilization) ? {} : { utilization }) };
}

function notFiniteWarning(names: string[]): string {
  return names.length === 1
    ? `The metric ${listed(names)} is left out, because it is not a finite number.`
    : `The metrics ${listed(names)} are left out, because they are not finite numbers.`;
}

/** Flattens what a scenario's body returned. A bare number becomes the metric `value`. */
export function readMetrics(measurements: unknown): FlatMetrics {
  const metrics = new Map<string, number>();
  const warnings: string[] = [];
  const notFinite: string[] = [];
  const distributions = new Map<string, Quantiles>();

  function read(path: string[], given: unknown): void {
    const value: unknown = typeof given === 'function' ? given() : given;
    const name = path.length > 0 ? path.join('.') : 'value';
    const refuse = (problem: string): never => {
      throw new InputError(`The scenario's metric ${quote(name)} ${problem}.`);
    };
    if (value === undefined || value === null) return;
    if (value instanceof Tally && value.count === 0) {
      warnings.push(unobservedWarning(name));
    } else if (typeof value === 'object') {
      if (value instanceof Quantiles) distributions.set(name, value);
      if (path.length === MAX_DEPTH) refuse(`is nested more than ${MAX_DEPTH} deep`);
      for (const [key, part] of Object.entries(partsOf(value))) read([...path, key], part);
    } else if (typeof value !== 'number' && typeof value !== 'boolean') {
      refuse(`must be a number or a statistic, not ${show(value)}`);
    } else if (metrics.has(name)) {
      refuse('is given twice');
    } else if (Number.isFinite(Number(value))) {
      // Adding 0 turns -0, which JSON cannot hold, into 0.
      metrics.set(name, Number(value) + 0);
    } else {
      notFinite.push(name);
    }
  }

  read([], measurements);
  if (notFinite.length > 0) warnings.push(notFiniteWarning(notFinite));
  return { metrics: Object.fromEntries(metrics), warnings, distributions };
}
