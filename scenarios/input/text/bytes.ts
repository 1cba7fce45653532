import { open, type FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { aboutFile, InputError, nameOf, STDIN } from '../values/errors';
import { exampleHint } from './examples';
import { readKept, readOnce } from './pipes';
import type { OnProgress } from './progress';

/** The size of every piece of a file but the last. */
export const CHUNK_BYTES = 256 * 1024;

const FILE_PROBLEMS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  Z_BUF_ERROR: 'its gzip data is cut short',
  Z_DATA_ERROR: 'its gzip data is damaged',
};

function tooLarge(path: string, maxBytes: number, what = 'the file'): InputError {
  const problem = `${what} is larger than the limit of ${maxBytes / 2 ** 20} MiB.`;
  return new InputError(aboutFile(path, problem));
}

/** Pipes and gzip give pieces of any size, and may never end, so this counts them and fills them up. */
async function* inFullChunks(
  path: string,
  pieces: AsyncIterable<Buffer>,
  maxBytes: number,
  what?: string,
): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  let total = 0;
  try {
    for await (const piece of pieces) {
      if ((total += piece.length) > maxBytes) throw tooLarge(path, maxBytes, what);
      held.push(piece);
      if ((heldBytes += piece.length) < CHUNK_BYTES) continue;
      let all = held.length === 1 ? piece : Buffer.concat(held);
      for (; all.length >= CHUNK_BYTES; all = all.subarray(CHUNK_BYTES)) {
        yield all.subarray(0, CHUNK_BYTES);
      }
      [held, heldBytes] = [all.length > 0 ? [all] : [], all.length];
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    const hint = code === 'ENOENT' ? exampleHint(path) : '';
    throw new InputError(`Cannot read ${nameOf(path)}: ${FILE_PROBLEMS[code] ?? code}.${hint}`);
  }
  if (heldBytes > 0) yield Buffer.concat(held);
}

/** Never reads ahead, since a read that waits for a silent writer would keep the pipe from closing. */
async function* piecesOfPipe(file: FileHandle): AsyncGenerator<Buffer> {
  for (;;) {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES / 4));
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

async function* piecesOf(
  path: string,
  maxBytes: number,
  onProgress?: OnProgress,
): AsyncGenerator<Buffer> {
  const kept = readKept(path);
  if (kept !== undefined) return yield* kept;
  if (path === STDIN) {
    if (process.stdin.isTTY) throw new InputError('Nothing is piped to standard input ("-").');
    return yield* readOnce(path, process.stdin);
  }
  const file = await open(path);
  try {
    const stats = await file.stat();
    if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
    if (!stats.isFile()) return yield* readOnce(path, piecesOfPipe(file));
    // A stream reads the next piece while this one is parsed.
    const stream = file.createReadStream({ highWaterMark: CHUNK_BYTES, autoClose: false });
    let total = 0;
    for await (const piece of stream) {
      if (total < stats.size) onProgress?.(total / stats.size);
      total += piece.length;
      yield piece;
    }
  } finally {
    await file.close();
  }
}

/** The bytes of a file in pieces, all but the last full. A file past `maxBytes` is refused. */
export function readChunks(
  path: string,
  maxBytes: number,
  onProgress?: OnProgress,
): AsyncGenerator<Buffer> {
  return inFullChunks(path, piecesOf(path, maxBytes, onProgress), maxBytes);
}

/** As {@link readChunks}, but gzip is unpacked, and the limit holds for what comes out of it too. */
export async function* readUnpacked(
  path: string,
  maxBytes: number,
  onProgress?: OnProgress,
): AsyncGenerator<Buffer> {
  const chunks = readChunks(path, maxBytes, onProgress);
  try {
    const first: Buffer | undefined = (await chunks.next()).value;
    if (first === undefined) return;
    const all = async function* (): AsyncGenerator<Buffer> {
      yield first;
      yield* chunks;
    };
    if (first.toString('hex', 0, 2) !== '1f8b') return yield* all();
    const gunzip = (await import('node:zlib')).createGunzip({ chunkSize: CHUNK_BYTES });
    // An error on either side reaches whoever reads the unpacked stream.
    const unpacked = pipeline(all(), gunzip, () => {});
    yield* inFullChunks(path, unpacked, maxBytes, 'once unpacked, the file');
  } finally {
    await chunks.return(undefined);
  }
}
