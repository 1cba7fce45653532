import type { BaseOperation } from './operation';
import { printable } from './text';

const MOST_REMEMBERED = 100;

/** Remembers operations that were made but not waited on, since those silently do nothing. */
export class Overlooked {
  // Nearly every operation is waited on before the next is made, and never reaches the set.
  private newest: BaseOperation<unknown> | null = null;
  private older: Set<BaseOperation<unknown>> | null = null;

  add(operation: BaseOperation<unknown>): void {
    if (this.newest !== null) this.keep(this.newest);
    this.newest = operation;
  }

  delete(operation: BaseOperation<unknown>): void {
    if (this.newest === operation) this.newest = null;
    else this.older?.delete(operation);
  }

  /** Forgets them all, and returns a warning for each kind. */
  takeWarnings(): string[] {
    if (this.newest === null && this.older === null) return [];
    const operations = [...(this.older ?? []), ...(this.newest ? [this.newest] : [])];
    this.newest = this.older = null;
    return [...new Set(operations.map(warning))];
  }

  private keep(operation: BaseOperation<unknown>): void {
    this.older ??= new Set();
    if (this.older.size < MOST_REMEMBERED) this.older.add(operation);
  }
}

function warning({ task, call }: BaseOperation<unknown>): string {
  const where = task === null ? '' : ` in ${task.name}`;
  const advice = `Write \`yield* ${call}\` in a generator, or \`await ${call}\` in an async function.`;
  return printable(`${call}${where} was never waited on, so it did nothing. ${advice}`);
}
