const { readFileSync } = require('node:fs');
const path = require('node:path');

/** How the line for a shrunk failure begins. Its number of steps comes next. */
const SHRUNK = 'shrunk to';

const sources = new Map();

/** The text of one of the interpreter's lines, which unlike its number outlasts edits above it. */
function sourceLine(site, file, line) {
  try {
    if (!sources.has(file))
      sources.set(file, readFileSync(path.join(__dirname, file), 'utf8').split('\n'));
    return `<${sources.get(file)[line - 1].trim().slice(0, 60)}>`;
  } catch {
    return site;
  }
}

/** Takes out of a report what differs between two equal builds: stack frames, paths and hints. */
function portable(text) {
  return text
    .replace(/\n +at .*:\d+:\d+\)?(?=\n|$)/g, '')
    .replace(/\n\nHint: .*/g, '')
    .replace(/\S+failure\.token/g, 'a file')
    .replace(/([\w-]+\.js):(\d+) */g, sourceLine)
    .replace(/ {2,}(?=<- )/g, ' ');
}

/** All that can be seen of a program's runs, as lines of text. */
class Journal {
  lines = [];

  constructor(lib) {
    this.lib = lib;
  }

  write(...values) {
    this.lines.push(portable(values.map((value) => this.show(value)).join(' ')));
  }

  show(value) {
    const { Future, Primitive } = this.lib;
    if (typeof value === 'function') return 'a function';
    if (typeof value !== 'object' || value === null)
      return Object.is(value, -0) ? '-0' : String(value);
    if (Array.isArray(value)) return `[${Array.from(value, (item) => this.show(item)).join(', ')}]`;
    if (value instanceof Future || value instanceof Primitive)
      return `${value.name}#${value.id ?? ''}`;
    if (value instanceof Error) return this.#error(value);
    if (this.lib.isAwaitable(value)) return 'an operation';
    if ('release' in value) return this.#fields(value, ['task', 'priority', 'since', 'preempted']);
    // The release's summary of a search had no `distinct`.
    const keys = Object.keys(value).filter((key) => key !== 'distinct');
    return this.#fields(value, keys.sort());
  }

  #error(error) {
    // Node words its own errors differently from one version to the next.
    const whole = error.name === 'AbortError' ? '' : error.message;
    // The release's reports did not name an error's cause, which is among the fields below.
    const message = whole.replace(/\nCaused by .*/g, '');
    const keys = [
      'kind',
      'seed',
      'time',
      'steps',
      'fingerprint',
      'token',
      'runs',
      'cause',
      'errors',
    ];
    const fields = this.#fields(error, [...keys, 'resource', 'claim', 'by', 'heldFor']);
    const type = Object.keys(this.lib).find((name) => this.lib[name] === error.constructor);
    return `${type === undefined ? '' : 'seedloop.'}${error.name}(${message}\n)${fields}`.replace(
      /^(.*)\n\)/,
      '$1)',
    );
  }

  #fields(object, keys) {
    const given = keys.filter((key) => object[key] !== undefined);
    return given.length === 0
      ? ''
      : `{${given.map((key) => `${key}: ${this.show(object[key])}`).join(', ')}}`;
  }
}

module.exports = { Journal, SHRUNK };
