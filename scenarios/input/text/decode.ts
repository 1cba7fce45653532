import { isUtf8 } from 'node:buffer';
import { aboutFile, InputError, quote } from '../values/errors';
import { CHUNK_BYTES, readUnpacked } from './bytes';
import type { OnProgress } from './progress';

/** The code page assumed for text that is not Unicode and names no other. */
export const FALLBACK_ENCODING = 'windows-1252';

/** V8 maps fresh memory for each string that is much longer, which costs more than decoding it. */
const PIECE_BYTES = 32 * 1024;

// Matched against a file's first bytes in hex. UTF-32 comes first, as it starts like UTF-16.
const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const NOT_TEXT = [
  ['504b0304', 'a spreadsheet or a zip archive. Save it as text, such as CSV'],
  ['d0cf11e0', 'a spreadsheet. Save it as text, such as CSV'],
  ['1f8b', 'compressed. Unpack it first'],
  ['28b52ffd', 'compressed with zstd. Unpack it first'],
  ['fd377a58', 'compressed with xz. Unpack it first'],
  ['425a683.314159', 'compressed with bzip2. Unpack it first'],
  ['377abcaf', 'a 7-Zip archive. Unpack it first'],
  ['.{514}7573746172(00|202000)', 'a tar archive. Unpack it first'],
  ['5041523115', 'Parquet. Export it as CSV or JSON Lines'],
  ['53514c69746520666f726d6174203300', 'an SQLite database. Export a table as CSV'],
  ['d4c3b2a1|0a0d0d0a.{8}4d3c2b1a', 'a packet capture. Export its requests as CSV'],
];

/** The Unicode form that a file's first bytes show, by a byte-order mark or UTF-16's zeros. */
export function markedEncoding(path: string, head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 512);
  const lookUp = (table: string[][]): string | undefined =>
    table.find(([bytes]) => new RegExp(`^(?:${bytes})`).test(start))?.[1];
  const marked = lookUp(BYTE_ORDER_MARKS);
  if (marked !== undefined) return marked;

  const sample = head.subarray(0, 1024);
  const zerosAt = (parity: number): boolean =>
    sample.filter((byte, i) => byte === 0 && i % 2 === parity).length > sample.length / 4;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  const kind = lookUp(NOT_TEXT) ?? (even && odd ? 'not text' : undefined);
  if (kind !== undefined) throw new InputError(aboutFile(path, `the file is ${kind}.`));
  if (odd) return 'utf-16le';
  return even ? 'utf-16be' : undefined;
}

/** Turns bytes into text. A character may be split between two calls of `write`. */
interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** A decoder that drops the byte-order mark. An unknown encoding is an {@link InputError}. */
export async function decoderFor(encoding: string): Promise<Decoder> {
  const iconv = await import('iconv-lite');
  const shown = quote(encoding);
  // iconv-lite also knows hex and base64, and its table inherits names such as "constructor".
  if (/hex|base.*64|construct|internal/i.test(encoding) || !iconv.encodingExists(encoding)) {
    throw new InputError(`${shown} is not a known encoding, such as utf-8, windows-1251 or gbk.`);
  }
  return iconv.getDecoder(encoding);
}

/** `text` with every kind of line end as "\n". */
export function unifyLineEnds(text: string): string {
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

/**
 * The text of a file in pieces, unpacked if it is gzip, with "\n" for line ends. A byte-order mark
 * beats `encoding`.
 */
export async function* readText(
  path: string,
  maxBytes: number,
  encoding?: string,
  onProgress?: OnProgress,
): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  let heldReturn = '';
  for await (const chunk of readUnpacked(path, maxBytes, onProgress)) {
    decoder ??= await decoderFor(markedEncoding(path, chunk) ?? encoding ?? guessEncoding(chunk));
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const text: string = heldReturn + decoder.write(chunk.subarray(at, at + PIECE_BYTES));
      // The "\n" that completes a "\r" may open the next piece.
      heldReturn = text.endsWith('\r') ? '\r' : '';
      yield unifyLineEnds(heldReturn ? text.slice(0, -1) : text);
    }
  }
  yield unifyLineEnds(heldReturn + (decoder?.end() ?? ''));
}

function guessEncoding(head: Buffer): string {
  // A full chunk may end inside a character, so judge its whole lines only.
  const end = head.length < CHUNK_BYTES ? head.length : head.lastIndexOf('\n') + 1;
  return isUtf8(head.subarray(0, end)) ? 'utf-8' : FALLBACK_ENCODING;
}
