// Only this one generator is loaded; the package's main file would load all seven, and crypto.
declare module 'seedrandom/lib/alea' {
  import type { alea } from 'seedrandom';
  const create: typeof alea;
  export = create;
}
