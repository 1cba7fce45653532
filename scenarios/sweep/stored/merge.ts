// Puts stored runs back into a ledger: all the shards of a sweep, or one checkpoint.
import { printable } from '../../../engine/base/text';
import { InputError } from '../../input';
import { newestFirst } from '../work/identity';
import { Ledger } from '../work/ledger';
import type { Shard } from '../work/work';
import { SweepFile, type Header } from './file';

const MAX_LISTED = 10;

const showShard = ({ index, count }: Shard): string => `${index}/${count}`;

/** The files by the number of their shard. Refuses one that is unlike `first`, doubled or missing. */
function putInOrder(files: SweepFile[], first: SweepFile): SweepFile[] {
  const { count } = first.header.shard;
  const slots = new Array<SweepFile | undefined>(count).fill(undefined);
  for (const file of files) {
    const { shard } = file.header;
    const name = printable(file.path);
    file.checkSameSweep(first.header, printable(first.path));
    if (shard.count !== count) {
      throw new InputError(
        `${name} is shard ${showShard(shard)}, but ${printable(first.path)} is one of ${count}.`,
      );
    }
    const twin = slots[shard.index - 1];
    if (twin !== undefined) {
      throw new InputError(
        `Shard ${showShard(shard)} is given twice: ${printable(twin.path)} and ${name}.`,
      );
    }
    slots[shard.index - 1] = file;
  }
  const missing = slots.flatMap((file, at) => (file ? [] : showShard({ index: at + 1, count })));
  if (missing.length === 0) return slots as SweepFile[];
  const listed =
    missing.slice(0, MAX_LISTED).join(', ') + (missing.length > MAX_LISTED ? ', ...' : '');
  throw new InputError(
    missing.length === 1 ? `Shard ${listed} is missing.` : `Shards ${listed} are missing.`,
  );
}

/** Reads one file for each shard of a sweep, in any order, and gives the ledger of the whole. */
export async function mergeShards(
  paths: readonly string[],
): Promise<{ header: Header; ledger: Ledger }> {
  const files: SweepFile[] = [];
  try {
    for (const path of paths) files.push(await SweepFile.open(path));
    const newest = (list: SweepFile[]): SweepFile =>
      list.toSorted((a, b) => newestFirst(a.header.identity, b.header.identity))[0];
    const ordered = putInOrder(files, newest(files));
    const { header } = newest(ordered);
    const ledger = new Ledger(header.identity.scenario, header.work);
    for (const file of ordered) {
      if (await file.readInto(ledger, header)) continue;
      throw new InputError(
        `${printable(file.path)} is a checkpoint: shard ${showShard(file.header.shard)} is not ` +
          'finished. Finish it with --resume.',
      );
    }
    return { header, ledger };
  } finally {
    for (const file of files) await file.close();
  }
}

/** Fills a new ledger from the checkpoint of the same sweep, which `header` describes. */
export async function resume(path: string, header: Header, ledger: Ledger): Promise<void> {
  const file = await SweepFile.open(path);
  try {
    file.checkSameSweep(header, 'this command');
    const [theirs, ours] = [file.header.shard, header.shard].map(showShard);
    if (theirs !== ours) {
      throw new InputError(`${printable(path)} is of shard ${theirs}, not ${ours}.`);
    }
    await file.readInto(ledger, header);
  } finally {
    await file.close();
  }
}
