import { isUtf8 } from 'node:buffer';
import {
  decoderFor,
  FALLBACK_ENCODING,
  lineError,
  markedEncoding,
  readChunks,
  unifyLineEnds,
} from '../../input';

const MAX_BYTES = 2 ** 20;
const DECLARED_ENCODING = /^[ \t{]*"?encoding"?[ \t]*:[ \t]*["']?([\w-]+)/m;

/** The text of a workload file. */
interface WorkloadText {
  text: string;
  /** The lines that were not Unicode, in a file that names no code page. */
  guessedLines: Set<number>;
}

async function decode(bytes: Buffer, encoding: string): Promise<string> {
  const decoder = await decoderFor(encoding);
  return decoder.write(bytes) + (decoder.end() ?? '');
}

async function decodeFile(path: string, bytes: Buffer): Promise<WorkloadText> {
  const guessedLines = new Set<number>();
  const marked = markedEncoding(path, bytes);
  if (marked !== undefined && marked !== 'utf-8') {
    return { text: await decode(bytes, marked), guessedLines };
  }
  if (isUtf8(bytes)) return { text: bytes.toString(), guessedLines };

  // Latin-1 keeps every byte, and every code page we can meet agrees with it on ASCII.
  const lines = unifyLineEnds(bytes.toString('latin1')).split('\n');
  const declaration = lines.findIndex((line) => DECLARED_ENCODING.test(line));
  if (declaration >= 0) {
    const encoding = DECLARED_ENCODING.exec(lines[declaration])![1];
    const text = await decode(bytes, encoding).catch((error: Error) => {
      throw lineError(path, declaration + 1, `encoding: ${error.message}`);
    });
    return { text, guessedLines };
  }
  const fallback = await decoderFor(FALLBACK_ENCODING);
  const decoded = lines.map((line, index) => {
    const lineBytes = Buffer.from(line, 'latin1');
    if (isUtf8(lineBytes)) return lineBytes.toString();
    guessedLines.add(index + 1);
    return fallback.write(lineBytes);
  });
  return { text: decoded.join('\n'), guessedLines };
}

/** Whether text decoded as a Western code page looks Western: its accents stand among letters. */
export function looksWestern(text: string): boolean {
  return !/[^ -~]{3}|[^ -~À-ÖØ-öø-ÿŒœŠšŽžµ€£°–—‘’“”…]|(?<![a-z])[À-ÿ]{2}(?![a-z])/i.test(text);
}

/** Reads a workload file and undoes what editors, web pages and chats add to text. */
export async function readWorkloadText(path: string): Promise<WorkloadText> {
  const chunks: Buffer[] = [];
  for await (const chunk of readChunks(path, MAX_BYTES)) chunks.push(chunk);
  const { text, guessedLines } = await decodeFile(path, Buffer.concat(chunks));
  const plain = unifyLineEnds(text)
    .replace(/[\ufeff\u200b]/g, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    // Code fences and JSON's comment lines are blanked, so that line numbers hold.
    .replace(/^(?:```\w*|[ \t]*\/\/.*)$/gm, '');
  return { text: plain, guessedLines };
}
