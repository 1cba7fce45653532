// The flags that several commands share, and the values of all.
import type { Flags, Typed } from './values';

export { addArrivalFlags } from './arrival-flags';
export { addSweepFlags, asksForSweep, hidePasswords } from './sweep-flags';
export type { Flags, Typed };

/** Reads and checks the flags of a command. A mistake is an `InputError`. */
export async function parseFlags(command: string, typed: Typed): Promise<Flags> {
  return (await import('./values')).parseFlags(command, typed);
}
