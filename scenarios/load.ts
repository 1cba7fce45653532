import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { BUILT_IN } from './built-in';
import { didYouMean, InputError, nearest, printable, quote } from './input/errors';
import { isScenario, type Scenario } from './scenario';

/** Says which scenario to load. It is plain data, so another thread can load the same one. */
export interface ScenarioRef {
  /** The name of a built-in scenario, or the path of a file. */
  source: string;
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
  const hint = meant === undefined ? '' : ` Did you mean "${printable(join(folder, meant))}"?`;
  return new InputError(`There is no file "${printable(source)}".${hint}`);
}

/** The same reference in a form that does not depend on the working directory. */
export function absoluteRef(ref: ScenarioRef): ScenarioRef {
  return BUILT_IN.has(ref.source) ? ref : { ...ref, source: resolve(ref.source) };
}

/** Loads a scenario. Whatever prevents that is an {@link InputError}. */
export async function loadScenario({ source }: ScenarioRef): Promise<Scenario> {
  const builtIn = BUILT_IN.get(source);
  if (builtIn !== undefined) return builtIn();
  const kind = kindOf(source);
  if (kind === 'missing') throw notFound(source);
  if (kind === 'file' && MODULE_EXTENSIONS.includes(extname(source))) {
    return (await import('./load-module')).loadModule(source);
  }
  throw new InputError(
    `"${printable(source)}" is ${kind === 'folder' ? 'a folder, ' : ''}not a scenario. ` +
      `Give a built-in name, or a file that ends in ${MODULE_EXTENSIONS.join(', ')}.`,
  );
}

/** The scenario that a caller of the library gave, or named. */
export async function toScenario<P>(source: Scenario<P> | string): Promise<Scenario> {
  if (typeof source === 'string') return loadScenario({ source });
  if (isScenario(source)) return source;
  throw new TypeError('Give a scenario from defineScenario(), a built-in name or a path');
}
