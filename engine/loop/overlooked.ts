import type { Fiber } from './fiber';
import { printable } from './text';

const MOST_REMEMBERED = 100;

interface Named {
  call(): string;
}

/** Remembers operations that were made but not waited on, since those silently do nothing. */
export class Overlooked {
  // Nearly every operation is waited on before the next is made, and never reaches the map.
  private newest: Named | null = null;
  private made = 0;
  private older: Map<number, { recipe: Named; maker: Fiber | null }> | null = null;

  /** Notes a new operation, and returns its number. */
  add(recipe: Named, running: Fiber | null): number {
    this.setAside(running);
    this.newest = recipe;
    return ++this.made;
  }

  delete(serial: number): void {
    if (serial === this.made) this.newest = null;
    if (this.older?.delete(serial) && this.older.size === 0) this.older = null;
  }

  /** Call it before `running` stops running, so that what it has made is put down to it. */
  setAside(running: Fiber | null): void {
    if (this.newest !== null) this.keep(this.newest, running);
  }

  /** Forgets them all, and returns a warning for each kind. */
  takeWarnings(): string[] {
    this.setAside(null);
    const { older } = this;
    if (older === null) return [];
    this.older = null;
    return [
      ...new Set(Array.from(older.values(), ({ recipe, maker }) => warning(recipe.call(), maker))),
    ];
  }

  private keep(recipe: Named, maker: Fiber | null): void {
    this.newest = null;
    this.older ??= new Map();
    if (this.older.size < MOST_REMEMBERED) this.older.set(this.made, { recipe, maker });
  }
}

function warning(call: string, maker: Fiber | null): string {
  const where = maker === null ? '' : ` in ${maker.name}`;
  const advice = `Write \`yield* ${call}\` in a generator, or \`await ${call}\` in an async function.`;
  return printable(`${call}${where} was never waited on, so it did nothing. ${advice}`);
}
