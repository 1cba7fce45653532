// Digests of a scenario's code and data. Paths and line ends do not count. Stored shards hold these,
// so a scenario that has not changed must keep its digest.
import { createHash, type Hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Scenario } from '../../definition';
import { readChunks } from '../../input';
import { filesOf, isModule, type ScenarioRef } from '../../loading';

/** What a scenario's code and data come to. */
export interface Digest {
  digest: string;
  /** The first thing in its code whose result depends on the version of Node: `** in model.ts`. */
  inexact?: string;
}

/** Whatever looks like an import, even in a comment. A file that it names only costs a refusal. */
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(['"`])([^'"`\n]+)\1/g;
const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;
const INEXACT = /^(\*\*=?|Intl|Math\.(pow|cbrt|hypot|a?(sin|cos|tan)h?|atan2|expm1|log(1p|2|10)))$/;

function readSource(file: string): string {
  return readFileSync(file, 'utf8').replace(/^\ufeff|\r(?=\n)/g, '');
}

/** The tokens of a module, without its comments and spaces. */
async function tokensOf(source: string): Promise<string[]> {
  const { default: lex } = await import('js-tokens');
  const tokens = [...lex(source)].filter(({ type }) => !/Comment|Space|Terminator/.test(type));
  return tokens.map(({ value }) => value);
}

/** Each name once for each time that it is written plainly, and then those that only a lexer finds. */
function importsOf(source: string, tokens: string[]): string[] {
  const plain = Array.from(source.matchAll(IMPORT), ([, , name]) => name);
  const lexed = tokens.flatMap((token, at) => {
    const before = tokens[at - 1] === '(' ? tokens[at - 2] : tokens[at - 1];
    const isImport = /^(['"`]).+\1$/.test(token) && /^(from|import|require)$/.test(before ?? '');
    return isImport ? token.slice(1, -1) : [];
  });
  return [...plain, ...lexed.filter((name) => !plain.includes(name))];
}

function inexactIn(tokens: string[]): string | undefined {
  const isWhole = (token = ''): boolean => /^[\d_]+n?$/.test(token);
  return tokens
    .map((token, at) => (token === 'Math' ? tokens.slice(at, at + 3).join('') : token))
    .find((word, at) => INEXACT.test(word) && !(tokens[at - 1] === '2' && isWhole(tokens[at + 1])));
}

/** Adds a module, the files that it imports by a literal name, and the versions of its packages. */
async function addModule(hash: Hash, entry: string): Promise<string | undefined> {
  const { createJiti } = await import('jiti');
  const files = new Set([entry]);
  let inexact: string | undefined;
  for (const file of files) {
    const jiti = createJiti(file);
    const source = readSource(file);
    const tokens = file.endsWith('.json') ? [] : await tokensOf(source);
    const word = inexactIn(tokens);
    if (word !== undefined) inexact ??= `${word} in ${basename(file)}`;
    hash.update(`${source.length} ${source}`);
    for (const name of importsOf(source, tokens)) {
      if (/^seedloop($|\/)/.test(name)) continue;
      try {
        const target = jiti.resolve(name);
        const folder = name.startsWith('.') ? undefined : PACKAGE_FOLDER.exec(target)?.[0];
        if (folder !== undefined) {
          hash.update(String(JSON.parse(readSource(join(folder, 'package.json'))).version));
        } else if (target === resolve(target)) files.add(target);
      } catch {
        // It only looked like an import, or is one of types alone.
      }
    }
  }
  return inexact;
}

/** Adds a workload or a log, which can be large. */
async function addData(hash: Hash, path: string): Promise<void> {
  for await (const chunk of readChunks(path, Infinity)) {
    hash.update(chunk.toString('latin1').replaceAll('\r', ''), 'latin1');
  }
}

/** A digest of all that decides a scenario's runs, besides the engine and the parameters. */
export async function digestScenario(ref: ScenarioRef, scenario: Scenario): Promise<Digest> {
  // What counts is whether times are spread, not whether anyone said so.
  const logOptions = { ...ref.arrivals, file: undefined, spread: scenario.spreads || undefined };
  const hash = createHash('sha256').update(JSON.stringify([scenario.name, logOptions]));
  let inexact: string | undefined;
  if (isModule(ref)) inexact = await addModule(hash, resolve(ref.source));
  else for (const path of filesOf(ref, scenario)) await addData(hash, path);
  return { digest: hash.digest('hex').slice(0, 16), inexact };
}
