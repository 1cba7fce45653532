import { printable } from '../../engine/base/text';
import { asNumberIfExact, type Seed } from '../../engine/random';
import {
  findParam,
  parseParam,
  resolveParams,
  type Params,
  type ParamValue,
  type Scenario,
} from '../definition';
import { InputError } from '../input';
import type { CommonRunOptions } from '../running';

/** The most settings that one comparison may have. */
export const MAX_SETTINGS = 1000;

/** The values to try, by parameter. Every combination of them is run. */
export type Variations<P = Params> = { [Name in keyof P]?: readonly P[Name][] };

/** What a user asks for. */
export interface ExperimentRequest<P = Params> extends CommonRunOptions<P> {
  /** How many runs to make of each setting, with consecutive seeds. At least 2. */
  replications?: number;
  vary?: Variations<P>;
}

/**
 * A numbered list of runs, as plain data. Any of them can be made anywhere, in any order: see
 * {@link runAt}. Their results, given to a `Fold` by number, always sum up to the same answer.
 */
export interface Experiment {
  seed: Seed;
  /** Absent for a single run of each setting. */
  replications?: number;
  /** The names of the parameters that differ. If there are none, there is one setting. */
  varied: string[];
  settings: Params[];
  /** What all the runs have in common. */
  shared: Omit<CommonRunOptions, 'seed' | 'params'>;
}

/** The seed that comes `offset` after `seed`. Text that is not a whole number gets a suffix. */
export function nthSeed(seed: Seed, offset: number): Seed {
  if (offset === 0) return seed;
  const first = asNumberIfExact(seed);
  const isWhole = typeof first === 'number' && Number.isSafeInteger(first + offset);
  return isWhole ? first + offset : `${seed}+${offset}`;
}

function checkValues(scenario: Scenario, name: string, given: unknown): ParamValue[] {
  const spec = findParam(scenario.params, name);
  if (!Array.isArray(given) || given.length === 0) {
    throw new InputError(`To vary ${printable(name)}, give an array of one value or more.`);
  }
  const values = given.map((value) => parseParam(name, spec, value));
  if (new Set(values).size < values.length) {
    throw new InputError(`The values to try for ${printable(name)} hold the same one twice.`);
  }
  return values;
}

/** Checks a request, and lays out its runs. A mistake is an {@link InputError}. */
export function planExperiment(scenario: Scenario, request: ExperimentRequest): Experiment {
  const { seed = 0, params = {}, vary = {}, replications, ...shared } = request;
  if (replications !== undefined && !(Number.isSafeInteger(replications) && replications >= 2)) {
    throw new InputError(
      `replications must be a whole number, 2 or more, not ${printable(String(replications))}: ` +
        'an interval takes at least two runs.',
    );
  }
  let settings = [resolveParams(scenario.params, params)];
  for (const [name, given] of Object.entries(vary)) {
    const values = checkValues(scenario, name, given);
    if (Object.hasOwn(params, name)) {
      throw new InputError(`${printable(name)} is both set and varied. Choose one.`);
    }
    if (settings.length * values.length > MAX_SETTINGS) {
      throw new InputError(`That is more than ${MAX_SETTINGS} settings to compare.`);
    }
    settings = settings.flatMap((setting) =>
      values.map((value) => ({ ...setting, [name]: value })),
    );
  }
  return { seed, replications, varied: Object.keys(vary), settings, shared };
}

/** How many runs there are. */
export function countRuns({ settings, replications = 1 }: Experiment): number {
  return settings.length * replications;
}

/**
 * The run of this number, from 0. Each seed goes through every setting before the next begins, so
 * the settings meet the same random numbers, and the first failure has the lowest seed.
 */
export function runAt(
  { seed, settings, shared, replications }: Experiment,
  index: number,
): CommonRunOptions & { seed: Seed; params: Params; tails: boolean } {
  const replication = Math.floor(index / settings.length);
  return {
    ...shared,
    seed: nthSeed(seed, replication),
    params: settings[index % settings.length],
    details: shared.details === true && replication === 0,
    tails: replications !== undefined,
  };
}
