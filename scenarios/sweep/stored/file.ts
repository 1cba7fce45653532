// A sweep file holds the runs of one shard; a checkpoint is one that stops short. It is lines of
// JSON: a header, the entries in order, the failure if there is one, and a checksum of all those.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { printable } from '../../../engine/base/text';
import {
  defineScenario,
  resolveParams,
  type Params,
  type Scenario,
  type ScenarioDefinition,
} from '../../definition';
import { ARRIVAL_OPTIONS, InputError, lineError, readText } from '../../input';
import type { ScenarioRef } from '../../loading';
import { caveatsOf, describeDifference, type Identity } from '../work/identity';
import { runsIn, type Ledger } from '../work/ledger';
import { MAX_SHARDS, rangeOf, type Shard, type Work } from '../work/work';
import * as schema from './schema';

const FORMAT = 'seedloop-sweep';
const VERSION = 1;
const MAX_LINE = 64 * 2 ** 20;

/** What a sweep file is a part of. */
export interface Header {
  identity: Identity;
  work: Work;
  shard: Shard;
  /** What a report needs of the scenario, so that merging loads no code. */
  labels: Pick<Scenario, 'description' | 'params' | 'units' | 'inputNotes' | 'inputWarnings'>;
  /** The scenario as it was named, for the command that repeats a failure. It is never loaded. */
  ref: ScenarioRef;
}

const headerShape = z.object({
  identity: schema.identity,
  work: schema.work,
  shard: z
    .strictObject({ index: schema.count.min(1), count: schema.count.max(MAX_SHARDS) })
    .refine(({ index, count }) => index <= count),
  labels: z.strictObject({
    description: z.string(),
    params: z.record(z.string(), z.looseObject({})),
    units: z.record(z.string(), z.string()),
    inputNotes: z.array(z.string()).optional(),
    inputWarnings: z.array(z.string()).optional(),
  }),
  ref: z.strictObject({
    source: z.string(),
    arrivals: z
      .partialRecord(
        z.enum(['file', ...Object.keys(ARRIVAL_OPTIONS)]),
        z.union([z.string(), z.array(z.string()), z.boolean()]),
      )
      .optional(),
  }),
}) as z.ZodType<unknown> as z.ZodType<Header>;

const failureShape = z.strictObject({ failure: schema.failure });
const endShape = z.strictObject({ sha256: z.string() });

/** The text of the file for `ledger`, in pieces. */
export function* formatSweepFile(header: Header, ledger: Ledger): Generator<string | Uint8Array> {
  const line = (value: object): string => `${JSON.stringify(value)}\n`;
  const { failure } = ledger;
  const start = line({ format: FORMAT, version: VERSION, ...header });
  const hash = createHash('sha256');
  for (const part of [[start], ledger.lines(), failure ? [line({ failure })] : []]) {
    for (const text of part) {
      hash.update(text);
      yield text;
    }
  }
  yield line({ sha256: hash.digest('hex') });
}

async function* readLines(path: string): AsyncGenerator<string, void> {
  let rest = '';
  for await (const text of readText(path, Infinity, 'utf-8')) {
    const lines = text.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() as string;
    yield* lines;
    if (rest.length > MAX_LINE) throw notASweepFile(path);
  }
  yield rest;
}

function notASweepFile(path: string): InputError {
  return new InputError(`${printable(path)} is not a shard or a checkpoint that seedloop wrote.`);
}

/** A stand-in for the scenario of a file: it has its names, parameters and units, but no body. */
export function labelsOf({ identity, labels }: Header): Scenario {
  const run: ScenarioDefinition['run'] = () => {
    throw new InputError('A sweep file holds no code to run.');
  };
  const { inputNotes, inputWarnings, ...rest } = labels;
  return {
    ...defineScenario({ name: identity.scenario, ...rest, run }),
    inputNotes,
    inputWarnings,
  };
}

/** Whether the work names the scenario's parameters and no others, as a report takes for granted. */
function hasSoundParams(header: Header): boolean {
  const { work } = header;
  const { settings, varied } =
    'search' in work ? { settings: [work.search.params], varied: [] } : work.experiment;
  try {
    const { params } = labelsOf(header);
    const isResolved = (setting: object): boolean =>
      JSON.stringify(resolveParams(params, { ...setting })) === JSON.stringify(setting);
    return settings.every(isResolved) && varied.every((name) => Object.hasOwn(params, name));
  } catch {
    return false;
  }
}

function parseHeader(path: string, line: string): Header {
  const value = schema.parseJson(line);
  const { format, version } = Object(value) as Record<string, unknown>;
  if (format !== FORMAT || typeof version !== 'number') throw notASweepFile(path);
  if (version !== VERSION) {
    throw new InputError(
      `${printable(path)} has format version ${version}, and this seedloop reads ${VERSION}.`,
    );
  }
  if (schema.fits(headerShape, value) && hasSoundParams(value)) return value;
  throw lineError(path, 1, 'the header is damaged.');
}

/** A sweep file whose header has been read. Whatever is wrong with it is an {@link InputError}. */
export class SweepFile {
  private constructor(
    readonly path: string,
    readonly header: Header,
    private readonly firstLine: string,
    private readonly lines: AsyncGenerator<string, void>,
  ) {}

  static async open(path: string): Promise<SweepFile> {
    const lines = readLines(path);
    try {
      const line = (await lines.next()).value ?? '';
      return new SweepFile(path, parseHeader(path, line), line, lines);
    } catch (error) {
      await lines.return();
      throw error;
    }
  }

  /** Throws unless the file is a part of the same sweep as `other`, which is called `name`. */
  checkSameSweep(other: Header, name: string): void {
    const difference =
      describeDifference(this.header.identity, other.identity) ??
      describeOtherWork(this.header, other);
    if (difference === undefined) return;
    throw new InputError(`${printable(this.path)} does not match ${name}. It has ${difference}.`);
  }

  /**
   * Adds the file's runs to `ledger`, which is of the sweep `whole`, unless that has failed already.
   * Returns whether the file covers its shard, by its runs or by a failure.
   */
  async readInto(ledger: Ledger, whole: Header): Promise<boolean> {
    const { identity, work, shard } = this.header;
    const caveats = caveatsOf(identity, whole.identity, 'experiment' in work);
    const { from, to } = rangeOf(work, shard);
    const entryShape = schema.entryOf(work);
    const hash = createHash('sha256').update(`${this.firstLine}\n`);
    let [next, number, hasFailed, hasEnded] = [from, 1, false, false];
    const damaged = (problem: string): InputError =>
      lineError(this.path, number, `${problem}. Make the file again.`);

    for await (const line of this.lines) {
      number++;
      if (line.trim() === '') continue;
      if (hasEnded) throw damaged('there is more after the end of the file');
      const value = schema.parseJson(line);
      if (!hasFailed && schema.fits(entryShape, value) && (next += runsIn(value)) <= to) {
        // On the run itself, so that it outlasts another checkpoint.
        value.warnings.push(...caveats.filter((caveat) => !value.warnings.includes(caveat)));
        if (ledger.failure === undefined) ledger.add(value);
      } else if (
        schema.fits(failureShape, value) &&
        next <= value.failure.run &&
        value.failure.run < to
      ) {
        hasFailed = true;
        ledger.failure ??= value.failure;
      } else if (schema.fits(endShape, value)) {
        if (value.sha256 !== hash.copy().digest('hex'))
          throw damaged('the checksum does not match');
        hasEnded = true;
      } else {
        throw damaged('the line is damaged');
      }
      hash.update(`${line}\n`);
    }
    if (!hasEnded) throw damaged('the file is cut short');
    return hasFailed || next === to;
  }

  async close(): Promise<void> {
    await this.lines.return();
  }
}

/**
 * Each fact of a sweep by a name that the user knows. A parameter that `other` does not have, since
 * an earlier release did not, counts only if it has been set.
 */
function factsOf({ work, labels }: Header, other: Header): Record<string, unknown> {
  const shared = (params: Params): object =>
    Object.entries(params)
      .filter(
        ([name, value]) => name in other.labels.params || value !== labels.params[name].default,
      )
      .sort(([a], [b]) => (a < b ? -1 : 1));
  if ('search' in work) {
    const { seed, runs, params, settings } = work.search;
    return { command: 'explore', seed, runs, parameters: shared(params), ...settings };
  }
  const { seed, replications, varied: vary, settings, shared: options } = work.experiment;
  return { command: 'run', seed, replications, vary, parameters: settings.map(shared), ...options };
}

function describeOtherWork(theirs: Header, ours: Header): string | undefined {
  const [a, b] = [factsOf(theirs, ours), factsOf(ours, theirs)];
  const show = (value: unknown): string => printable(JSON.stringify(value) ?? 'unset');
  const name = Object.keys({ ...a, ...b }).find((key) => show(a[key]) !== show(b[key]));
  if (name === undefined) return undefined;
  if (name === 'parameters') return 'other parameters';
  return `${name} ${show(a[name])}, not ${show(b[name])}`;
}
