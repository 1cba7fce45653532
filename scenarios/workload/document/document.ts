import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, LineCounter, Parser } from 'yaml';
import type { CST, ParsedNode, Scalar, YAMLMap } from 'yaml';
import { printable } from '../../../engine/base/text';
import { InputError, lineError, quote } from '../../input';
import { looksWestern, readWorkloadText } from './text';

const MAX_DEPTH = 20;
const MAX_ALIASES = 1000;
const MAX_TOKENS = 100_000;
const MAX_VALUES = 50_000;
const TOO_DEEP = `the nesting is deeper than the limit of ${MAX_DEPTH} levels.`;
const NOT_UTF8 =
  'this text is not UTF-8. Save the file as UTF-8, or name its code page with a key such as ' +
  '"encoding: windows-1251".';

/** The keys and list positions that lead to a value. */
export type Path = readonly PropertyKey[];

/** A YAML or JSON file as plain data, whose scalars are all text or null. */
interface Document {
  data: unknown;
  /** The line of the value at `path`, or of the nearest value round it that exists. */
  lineOf(path: Path): number;
}

/** Reads YAML, or JSON, which YAML includes. */
export async function readDocument(file: string): Promise<Document> {
  const { text, guessedLines } = await readWorkloadText(file);
  const counter = new LineCounter();
  const lineAt = (offset: number): number => counter.linePos(offset).line;
  const refuse = (offset: number, problem: string): never => {
    throw lineError(file, lineAt(offset), problem);
  };

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(counter.addNewLine);
    counter.addNewLine(0);
    let count = 0;
    for (const lexeme of new Lexer().lex(text)) {
      if (++count > MAX_TOKENS)
        refuse(parser.offset, `the file is past the limit of ${MAX_TOKENS} YAML tokens.`);
      for (const token of parser.next(lexeme)) {
        // One error is enough, and each one costs the library a stack trace.
        if (token.type === 'error') refuse(token.offset, `${printable(token.message)}.`);
        yield token;
      }
      if (parser.stack.length > MAX_DEPTH + 2) refuse(parser.offset, TOO_DEEP);
    }
    yield* parser.end();
  }

  // The failsafe schema leaves numbers as they were typed: 1.000 must not quietly become 1.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  let root: ParsedNode | undefined;
  for (const { contents, errors } of composer.compose(tokens())) {
    for (const { code, pos, message } of errors) {
      // In Shift JIS and GBK, the second byte of a character can be that of a backslash.
      const isGarbled = code === 'BAD_DQ_ESCAPE' && guessedLines.has(lineAt(pos[0]));
      refuse(pos[0], isGarbled ? NOT_UTF8 : `${printable(message)}.`);
    }
    if (contents === null || (isScalar(contents) && isNull(contents))) continue;
    if (root)
      refuse(contents.range[0], 'a second document starts here; a file holds one workload.');
    root = contents;
  }
  if (root === undefined) throw new InputError(`${printable(file)}: the file is empty.`);

  const tree = new Flattener(refuse, (offset) => guessedLines.has(lineAt(offset)));
  const data = tree.flatten(root, []);
  const lineOf = (path: Path): number => {
    const offset = tree.offsets.get(JSON.stringify(path));
    return offset === undefined ? lineOf(path.slice(0, -1)) : lineAt(offset);
  };
  return { data, lineOf };
}

function isNull(node: Scalar): boolean {
  return node.type === 'PLAIN' && /^(|~|null)$/i.test(String(node.value ?? ''));
}

/** Turns YAML's nodes into plain data, within the limits, and notes where each value stood. */
class Flattener {
  readonly offsets = new Map<string, number>();
  readonly #anchors = new Map<string, ParsedNode>();
  /** What each alias named where it stood, since an anchor's name can be used again. */
  readonly #targets = new Map<ParsedNode, ParsedNode>();
  #values = 0;

  constructor(
    private readonly refuse: (offset: number, problem: string) => never,
    private readonly isGuessed: (offset: number) => boolean,
  ) {}

  flatten(node: ParsedNode | null, path: Path, depth = 0, offset = node?.range[0] ?? 0): unknown {
    if (++this.#values > MAX_VALUES) {
      this.refuse(
        offset,
        `with its aliases written out, the file is past the limit of ${MAX_VALUES} values.`,
      );
    }
    if (depth > MAX_DEPTH) this.refuse(offset, TOO_DEEP);
    const place = JSON.stringify(path);
    if (!this.offsets.has(place)) this.offsets.set(place, offset);
    if (node === null) return null;
    if (isAlias(node))
      return this.flatten(this.#resolve(node, node.source), path, depth + 1, offset);
    if (node.anchor && !this.#isRepeat(node)) this.#anchors.set(node.anchor, node);
    if (isMap(node)) return this.#flattenMap(node, path, depth);
    if (isSeq(node))
      return node.items.map((item, i) => this.flatten(item, [...path, i], depth + 1));
    return isNull(node) ? null : this.#textOf(node);
  }

  /** Whether an anchored node has been passed before, as it has when an alias leads to it. */
  #isRepeat(node: ParsedNode): boolean {
    if (this.#targets.has(node)) return true;
    this.#targets.set(node, node);
    return false;
  }

  #resolve(alias: ParsedNode, name: string): ParsedNode {
    const target = this.#targets.get(alias) ?? this.#anchors.get(name);
    if (target === undefined) this.refuse(alias.range[0], `no anchor is named ${quote(name)}.`);
    if (this.#targets.set(alias, target).size > MAX_ALIASES) {
      this.refuse(
        alias.range[0],
        `the file is past the limit of ${MAX_ALIASES} anchors and aliases.`,
      );
    }
    return target;
  }

  #flattenMap(map: YAMLMap.Parsed, path: Path, depth: number): object {
    const entries = new Map<string, unknown>();
    const inherited: object[] = [];
    for (const { key, value } of map.items) {
      const offset = key?.range[0] ?? map.range[0];
      if (!isScalar(key)) this.refuse(offset, 'a key must be plain text.');
      const name = this.#textOf(key);
      if (entries.has(name)) this.refuse(offset, `the key ${quote(name)} is given twice.`);
      if (name === '__proto__' || name.length > 100)
        this.refuse(offset, `${quote(name)} cannot be a key.`);
      const flat = this.flatten(value, [...path, name], depth + 1, offset);
      if (name !== '<<') entries.set(name, flat);
      else if ([flat].flat().every(isMapping))
        inherited.unshift(...([flat].flat() as object[]).reverse());
      else this.refuse(offset, '"<<" merges mappings, as in "<<: *defaults".');
    }
    return Object.assign({}, ...inherited, Object.fromEntries(entries));
  }

  #textOf(node: Scalar.Parsed): string {
    const text = String(node.value ?? '');
    if (this.isGuessed(node.range[0]) && !looksWestern(text)) this.refuse(node.range[0], NOT_UTF8);
    return text.normalize('NFC').trim() || text;
  }
}

/** Whether a value is keys with values, and not a list, a scalar or null. */
export function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
