export { Random } from './engine/random/random';
export type { Seed } from './engine/random/seed';
