// A workload's numbers and choices, as the parameters that --set and --vary change.
import type { NumberParam, Params, ParamSpec } from '../params';
import { isMapping, type Path } from './document';
import { byName } from './flow';
import { DISCIPLINES, RETRY_MODES, WHEN_FULL, type Workload } from './schema';

const INTEGERS = ['count', 'items', 'priority', 'capacity', 'consumers', 'attempts', 'stages'];
const PLAIN_NUMBERS = ['load', 'shape', 'failureRate', 'factor', 'jitter'];
const CHOICES = new Map<unknown, readonly string[]>([
  ['whenFull', WHEN_FULL],
  ['discipline', DISCIPLINES],
  ['mode', RETRY_MODES],
]);
const FIXED = ['values', 'arrivals'];

/** A value in a workload that can be changed. */
export interface Setting {
  /** Its path without the section: `checkout.service.mean`. */
  name: string;
  path: Path;
  spec: ParamSpec;
}

function numberType(key: string): NumberParam['type'] {
  if (key === 'rate') return 'rate';
  if (INTEGERS.includes(key)) return 'integer';
  return PLAIN_NUMBERS.includes(key) ? 'number' : 'duration';
}

function* settingsIn(value: unknown, path: Path): Generator<Setting> {
  const key = String(path.at(-1));
  const name = path.slice(path.length > 1 ? 1 : 0).join('.');
  // The keys under "to" are the user's names for queues, whatever they spell.
  const isShare = path.length === 4 && path[2] === 'to';
  if (typeof value === 'number') {
    yield { name, path, spec: { type: isShare ? 'number' : numberType(key), default: value } };
  } else if (typeof value === 'string' && CHOICES.has(key)) {
    yield { name, path, spec: { type: 'choice', choices: CHOICES.get(key)!, default: value } };
  } else if (path.length > 2 && FIXED.includes(key)) {
    return;
  } else if (isMapping(value) || Array.isArray(value)) {
    const isNamed = path.length === 1 || (path.length === 3 && key === 'to');
    const entries = isNamed ? byName(value as Record<string, unknown>) : Object.entries(value);
    for (const [inner, child] of entries) yield* settingsIn(child, [...path, inner]);
  }
}

/** Everything in the workload that can be changed. */
export function settingsOf(workload: Workload): Setting[] {
  const keys = ['duration', 'load', 'producers', 'queues', 'stages'] as const;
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
