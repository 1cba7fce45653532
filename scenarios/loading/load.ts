import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { printable } from '../../engine/base/text';
import { BUILT_IN, loadLoggedTraffic } from '../built-in';
import { isScenario, type Scenario } from '../definition';
import {
  didYouMean,
  exampleHint,
  filesIn,
  InputError,
  nearest,
  quote,
  STDIN,
  type Logs,
  type OnProgress,
} from '../input';
import { loadWorkload, WORKLOAD_EXTENSIONS } from '../workload';

/** Says which scenario to load. It is plain data, so another thread can load the same one. */
export interface ScenarioRef {
  /** The name of a built-in scenario, or the path of a file. */
  source: string;
  /** A log to replay in place of the scenario's producers. */
  arrivals?: Logs;
}

const MODULE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

function kindOf(path: string): 'file' | 'folder' | 'missing' {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file';
  } catch {
    return 'missing';
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function notFound(source: string): InputError {
  const folder = dirname(source);
  const files = namesIn(folder).filter((name) => extname(name) !== '');
  if (!/[./\\]/.test(source)) {
    const names = [...BUILT_IN.keys()];
    const meant =
      files.find((name) => basename(name, extname(name)) === source) ??
      nearest(source, names) ??
      names.find((name) => nearest(source, name.split('-')) !== undefined);
    const hint = meant === undefined ? didYouMean(source, names) : `Did you mean ${quote(meant)}?`;
    return new InputError(`There is no scenario ${quote(source)}. ${hint}`);
  }
  const meant = nearest(basename(source), files);
  const hint =
    exampleHint(source) || (meant ? ` Did you mean "${printable(join(folder, meant))}"?` : '');
  return new InputError(`There is no file "${printable(source)}".${hint}`);
}

/** Whether the scenario is a module of the user's, and so may do anything at all. */
export function isModule({ source }: ScenarioRef): boolean {
  return MODULE_EXTENSIONS.includes(extname(source));
}

/** The files that a scenario was loaded from, apart from those that a module imports. */
export function filesOf({ source }: ScenarioRef, { inputFiles = [] }: Scenario): string[] {
  return BUILT_IN.has(source) ? [...inputFiles] : [source, ...inputFiles];
}

/** The same reference in a form that does not depend on the working directory. */
export function absoluteRef(ref: ScenarioRef): ScenarioRef {
  const { source, arrivals } = ref;
  const file = filesIn(arrivals).map((path) => (path === STDIN ? path : resolve(path)));
  return {
    ...ref,
    source: BUILT_IN.has(source) ? source : resolve(source),
    ...(file.length > 0 && { arrivals: { ...arrivals, file } }),
  };
}

/** Loads a scenario. Whatever prevents that is an {@link InputError}. */
export async function loadScenario(
  { source, arrivals }: ScenarioRef,
  onProgress?: OnProgress,
): Promise<Scenario> {
  const builtIn = BUILT_IN.get(source);
  const kind = builtIn === undefined ? kindOf(source) : 'built-in';
  if (kind === 'missing') throw notFound(source);
  if (kind === 'file' && WORKLOAD_EXTENSIONS.includes(extname(source).toLowerCase())) {
    return loadWorkload(source, { arrivals, onProgress });
  }
  if (arrivals !== undefined) {
    if (source !== 'producer-consumer') {
      throw new InputError('Only producer-consumer and workload files can replay an arrival log.');
    }
    return loadLoggedTraffic(arrivals, onProgress);
  }
  if (builtIn !== undefined) return builtIn();
  if (kind === 'file' && isModule({ source })) {
    return (await import('./load-module')).loadModule(source);
  }
  if (kind === 'file' && /\.(csv|tsv|log|jsonl|ndjson|har|jtl|gz)$/i.test(source)) {
    const log = printable(source);
    throw new InputError(
      `"${log}" is not a scenario. To replay it, give producer-consumer --arrivals ${log}.`,
    );
  }
  throw new InputError(
    `"${printable(source)}" is ${kind === 'folder' ? 'a folder, ' : ''}not a scenario. ` +
      `Give a built-in name, or a file that ends in ${[...MODULE_EXTENSIONS, ...WORKLOAD_EXTENSIONS].join(', ')}.`,
  );
}

/** The scenario that a caller of the library gave, or named. */
export async function toScenario<P>(source: Scenario<P> | string): Promise<Scenario> {
  if (typeof source === 'string') return loadScenario({ source });
  if (isScenario(source)) return source;
  throw new TypeError('Give a scenario from defineScenario(), a built-in name or a path');
}
