import { createRequire } from 'node:module';
import { basename, extname, resolve } from 'node:path';
import { createJiti } from 'jiti';
import { printable, showError } from '../../engine/base/text';
// A library that saves `setTimeout` as it loads must get the one that is virtual in a simulation.
import '../../engine/node/patches/register';
import { isScenario, UNNAMED, type Scenario } from '../definition';
import { InputError } from '../input';

/** The package's entries, from here. Tasks and primitives of two copies of it would not mix. */
const ENTRIES = { seedloop: '../../index', 'seedloop/core': '../../core' };

/** A loader for which `seedloop` is the running copy, whether `file` can find another or none. */
function loaderFor(file: string): ReturnType<typeof createJiti> {
  const ours = createRequire(__filename);
  const virtualModules: Record<string, unknown> = {};
  for (const [name, entry] of Object.entries(ENTRIES)) {
    virtualModules[name] = ours(entry);
    try {
      // jiti leaves plain JavaScript to Node, which would load the copy installed beside it.
      ours.cache[createRequire(file).resolve(name)] ??= ours.cache[ours.resolve(entry)];
    } catch {
      // There is none, so Node fails, and jiti then takes over.
    }
  }
  return createJiti(__filename, { virtualModules });
}

/** Why a module did not load, with the line if its error gives one. */
function loadError(path: string, file: string, error: unknown): InputError {
  const text = error instanceof InputError ? error.message : showError(error);
  const afterFile = `${text}\n${(error as Error | undefined)?.stack}`.split(`${file}:`)[1];
  const line = /^\d+/.exec(afterFile ?? '')?.[0];
  const place = printable(path) + (line === undefined ? '' : `, line ${line}`);
  const cause = printable(text.split('\n')[0].trim()).replace(/^Error: /, '');
  return new InputError(`${place}: ${cause}`, { cause: error });
}

/** The scenario that a user's module exports: its default export, or else its only one. */
export async function loadModule(path: string): Promise<Scenario> {
  const file = resolve(path);
  let exported: Record<string, unknown>;
  try {
    exported = Object(await loaderFor(file).import(file));
  } catch (error) {
    throw loadError(path, file, error);
  }
  const main = [exported.default, exported].find(isScenario);
  const found = main ? [main] : [...new Set(Object.values(exported).filter(isScenario))];
  if (found.length !== 1) {
    throw new InputError(
      `${printable(path)} exports ${found.length === 0 ? 'no scenario' : 'several scenarios'}. ` +
        'Write `export default defineScenario({ ... })`.',
    );
  }
  const [scenario] = found;
  return scenario.name === UNNAMED
    ? { ...scenario, name: basename(file, extname(file)) }
    : scenario;
}
