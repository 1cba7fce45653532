/** What decides a run. A number and its decimal text, such as 7 and `'7'`, are the same seed. */
export type Seed = number | string;

const { imul } = Math;

/** Returns `seed`, or throws if it is neither a finite number nor a string. */
export function checkSeed(seed: unknown): Seed {
  if (typeof seed === 'string' || (typeof seed === 'number' && Number.isFinite(seed))) return seed;
  throw new TypeError(`seed must be a finite number or a string, not ${String(seed)}`);
}

/** A seed as a number if that changes none of its characters, and otherwise as it is. */
export function asNumberIfExact(seed: Seed): Seed {
  const number = Number(seed);
  return Number.isFinite(number) && String(number) === seed ? number : seed;
}

/** Folds a 32-bit word into a hash so that every bit of each affects the result. */
export function mix(hash: number, word: number): number {
  let bits = imul(hash ^ word, 0x85ebca6b);
  bits = imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return bits ^ (bits >>> 13);
}

/** A 32-bit hash of `text`; each `salt` gives an unrelated one. */
export function hashText(text: string, salt: number): number {
  let hash = mix(0x9e3779b9, salt);
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i)) + salt;
  return mix(hash, text.length) >>> 0;
}

/**
 * The text that seeds alea for a key. Alea's own mixing is weak for short, similar texts
 * (`"1"` and `"11"` give the same numbers), so it only ever sees a hash.
 */
export function scramble(key: string): string {
  return hashText(key, 1).toString(36) + '.' + hashText(key, 2).toString(36);
}
