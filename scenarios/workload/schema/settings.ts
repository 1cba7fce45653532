// A workload's numbers and choices, as the parameters that --set and --vary change.
import type { NumberParam, Params, ParamSpec } from '../../definition';
import { isMapping, type Path } from '../document/document';
import { byName, listOf } from './routes';
import { DISCIPLINES, RETRY_MODES, WHEN_FULL, type Route, type Workload } from './schema';

const INTEGERS = [
  ...['count', 'items', 'priority', 'capacity', 'consumers', 'attempts', 'stages'],
  ...['users', 'partitions', 'size', 'burst'],
];
const PLAIN_NUMBERS = [
  'load',
  'shape',
  'failureRate',
  'factor',
  'jitter',
  'skew',
  'utilization',
  'backlog',
];
const CHOICES = new Map<unknown, readonly string[]>([
  ['whenFull', WHEN_FULL],
  ['discipline', DISCIPLINES],
  ['mode', RETRY_MODES],
]);
const FIXED = ['values', 'arrivals', 'uses'];
const TOP_LEVEL = ['duration', 'load'];

/** A value in a workload that can be changed. */
export interface Setting {
  /** Its path without the section: `checkout.service.mean`. */
  name: string;
  path: Path;
  spec: ParamSpec;
}

function numberType(path: Path): NumberParam['type'] {
  const key = String(path.at(-1));
  // The keys under "pools" and "to" are the user's names, whatever they spell.
  if (path[0] === 'pools') return 'integer';
  if (path[2] === 'to') return 'number';
  if (key === 'rate' || key === 'rateLimit') return 'rate';
  if (INTEGERS.includes(key)) return 'integer';
  if (path[2] === 'autoscale' && (key === 'min' || key === 'max')) return 'integer';
  return PLAIN_NUMBERS.includes(key) ? 'number' : 'duration';
}

function* settingsIn(value: unknown, path: Path): Generator<Setting> {
  const key = String(path.at(-1));
  const keepsSection = path.length === 1 || (path[0] === 'pools' && TOP_LEVEL.includes(key));
  const name = path.slice(keepsSection ? 0 : 1).join('.');
  if (path[0] === 'queues' && path[2] === 'capacity') {
    yield { name, path, spec: { type: 'integer', default: value as number, or: 'none' } };
  } else if (typeof value === 'number') {
    yield { name, path, spec: { type: numberType(path), default: value } };
  } else if (typeof value === 'string' && CHOICES.has(key)) {
    yield { name, path, spec: { type: 'choice', choices: CHOICES.get(key)!, default: value } };
  } else if (path.length > 2 && FIXED.includes(key)) {
    return;
  } else if (isMapping(value) || Array.isArray(value)) {
    const isNamed = path.length === 1 || (path[2] === 'to' && !listOf(value as Route));
    const entries = isNamed ? byName(value as Record<string, unknown>) : Object.entries(value);
    for (const [inner, child] of entries) yield* settingsIn(child, [...path, inner]);
  }
}

/** Everything in the workload that can be changed. */
export function settingsOf(workload: Workload): Setting[] {
  const keys = ['duration', 'load', 'pools', 'producers', 'queues', 'stages'] as const;
  return keys.flatMap((key) => [...settingsIn(workload[key], [key])]);
}

/** A copy of the workload with these values in place. It has yet to be checked. */
export function withSettings(workload: Workload, settings: Setting[], params: Params): unknown {
  const copy: unknown = JSON.parse(JSON.stringify(workload));
  type Node = Record<PropertyKey, unknown>;
  for (const { name, path } of settings) {
    const parent = path.slice(0, -1).reduce((node, key) => node[key] as Node, copy as Node);
    parent[path.at(-1)!] = params[name];
  }
  return copy;
}
