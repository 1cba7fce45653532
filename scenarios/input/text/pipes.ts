// A pipe can be read only once, but each thread of a sweep reads the log for itself. So the command
// copies what comes through into a file with no name, whose descriptor every thread can use.
import { closeSync, readSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { STDIN } from '../values/errors';
import { openNameless } from './spool';

/** Descriptors by the pipe's path. A new thread inherits the environment data that holds them. */
type Copies = Map<string, number>;

const KEY = 'seedloop.pipes';
const PIECE_BYTES = 256 * 1024;

const copies = (): Copies | undefined => getEnvironmentData(KEY) as Copies | undefined;
const keyOf = (path: string): string => (path === STDIN ? path : resolve(path));

/** From now on, a pipe that has been read can be read again. Earlier copies are forgotten. */
export function keepPipes(): void {
  for (const fd of copies()?.values() ?? []) closeSync(fd);
  setEnvironmentData(KEY, new Map());
}

/** Whether this process and its threads can read `path` once more. */
export function canReadAgain(path: string): boolean {
  return copies()?.has(keyOf(path)) || (path !== STDIN && statSync(path).isFile());
}

/** Passes on what comes through a pipe, and keeps a copy if that was asked for. */
export async function* readOnce(
  path: string,
  pieces: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  const kept = copies();
  let isCopying = kept !== undefined;
  let fd: number | undefined;
  try {
    for await (const piece of pieces) {
      try {
        if (isCopying) writeFileSync((fd ??= openNameless()), piece);
      } catch {
        isCopying = false; // A full disk matters only to a sweep, which says so.
      }
      yield piece;
    }
    if (!isCopying) return;
    kept!.set(keyOf(path), fd ?? openNameless());
    fd = undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** The copy of a pipe, if one was kept. */
export function readKept(path: string): Iterable<Buffer> | undefined {
  const fd = copies()?.get(keyOf(path));
  return fd === undefined ? undefined : piecesAt(fd);
}

function* piecesAt(fd: number): Generator<Buffer> {
  for (let position = 0; ;) {
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    const length = readSync(fd, piece, 0, PIECE_BYTES, position);
    if (length === 0) return;
    position += length;
    yield piece.subarray(0, length);
  }
}
