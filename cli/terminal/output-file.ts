import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { printable } from '../../engine/base/text';
import { InputError } from '../../scenarios/input';

const CAUSES: Record<string, string | undefined> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
};

function refuse(path: string, cause: string): never {
  throw new InputError(`Cannot write "${printable(path)}": ${cause}.`);
}

function explaining(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    refuse(path, CAUSES[code] ?? message);
  }
}

function statOf(path: string): fs.Stats | undefined {
  return fs.statSync(path, { throwIfNoEntry: false });
}

/**
 * Throws an {@link InputError} if `path` could not be written, or is one of the files in `inputs`.
 * Call it before the work, so that a slip does not cost a long run.
 */
export function checkOutputFile(path: string, inputs: readonly string[] = []): void {
  if (path === '') refuse(path, 'the name is empty');
  explaining(path, () => {
    const existing = statOf(path);
    if (existing?.isDirectory() || /[\\/]$/.test(path)) refuse(path, 'it is a folder');
    // The slash refuses a file in the folder's place, which Node 24's stat reports as no entry.
    const folder = `${dirname(resolve(path))}/`;
    if (existing === undefined) return fs.accessSync(folder, fs.constants.W_OK);
    fs.accessSync(path, fs.constants.W_OK);
    if (!existing.isFile()) return;
    fs.accessSync(dirname(fs.realpathSync(path)), fs.constants.W_OK);
    const isSame = (input?: fs.Stats): boolean =>
      input?.ino === existing.ino && input.dev === existing.dev;
    if (inputs.map(statOf).some(isSame)) refuse(path, 'this command reads it');
  });
}

/** Writes a file whole or not at all: an earlier one stays until the new one is complete. */
export function writeOutputFile(
  path: string,
  content: string | Iterable<string | Uint8Array>,
): void {
  const writeTo = (fd: number, sync: boolean): void => {
    try {
      for (const part of typeof content === 'string' ? [content] : content) {
        fs.writeFileSync(fd, part);
      }
      if (sync) fs.fsyncSync(fd);
    } finally {
      fs.closeSync(fd);
    }
  };
  explaining(path, () => {
    const existing = statOf(path);
    // A device or a pipe has to be written in place.
    if (existing !== undefined && !existing.isFile()) return writeTo(fs.openSync(path, 'w'), false);
    const target = existing === undefined ? path : fs.realpathSync(path);
    const folder = fs.mkdtempSync(join(dirname(target), '.seedloop-'));
    try {
      const draft = join(folder, 'draft');
      writeTo(fs.openSync(draft, 'wx'), true);
      if (existing !== undefined) fs.chmodSync(draft, existing.mode);
      fs.renameSync(draft, target);
    } finally {
      fs.rmSync(folder, { recursive: true, force: true });
    }
  });
}
