import type { FanOut, Route, Workload } from './schema';

/** The destination that ends an item's journey. */
export const DONE = 'done';

/** The entries of a section by name, so that the order of keys in a file changes nothing. */
export function byName<Value>(section: Record<string, Value>): [string, Value][] {
  return Object.entries(section).sort(([a], [b]) => (a < b ? -1 : 1));
}

/** A queue may be called "all" too, but its share is never a list. */
const hasList = (route: unknown, key: string): boolean =>
  Array.isArray((route as Record<string, unknown> | null)?.[key]);

export const isShortest = (route: unknown): route is { shortest: string[] } =>
  hasList(route, 'shortest');
export const isRotation = (route: unknown): route is { rotate: string[] } =>
  hasList(route, 'rotate');
export const isFanOut = (route: unknown): route is FanOut => hasList(route, 'all');

/** The key and the queues of a route that lists them. */
export function listOf(route: Route): [key: string, queues: string[]] | undefined {
  if (isShortest(route)) return ['shortest', route.shortest];
  if (isRotation(route)) return ['rotate', route.rotate];
  return isFanOut(route) ? ['all', route.all] : undefined;
}

/** The destinations of a route, and of its copies, with their shares. Those in a list have 1 each. */
export function sharesOf(route: Route): [string, number][] {
  if (typeof route === 'string') return [[route, 1]];
  const listed = listOf(route)?.[1].map((name): [string, number] => [name, 1]);
  if (listed === undefined) return byName(route as Record<string, number>);
  return isFanOut(route) ? [...listed, ...sharesOf(route.then)] : listed;
}

/** The destinations that an item itself can really take. */
export function liveTargets(route: Route): string[] {
  const own = isFanOut(route) ? route.then : route;
  return sharesOf(own).flatMap(([target, share]) => (share > 0 ? [target] : []));
}

/** `starts`, and then everything that `next` leads to from them, nearest first. */
export function reachable(starts: string[], next: Map<string, string[]>): Set<string> {
  const seen = new Set(starts);
  for (const name of seen) for (const other of next.get(name) ?? []) seen.add(other);
  return seen;
}

/** The second of each pair, listed under the first. */
export function grouped(pairs: [string, string][]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const [key, value] of pairs) {
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(value);
  }
  return groups;
}

/** The queues that these routes lead to, at once or in the end, in the order that items meet them. */
export function queuesBehind(routes: Route[], { stages }: Workload): string[] {
  const targets = (route: Route): string[] => sharesOf(route).map(([target]) => target);
  const links = byName(stages).flatMap(([, { from, to, onFailure }]) =>
    [...targets(to), onFailure ?? DONE].map((target): [string, string] => [from, target]),
  );
  return [...reachable(routes.flatMap(targets), grouped(links))].filter((name) => name !== DONE);
}

/** The queues that some route leads to, in the order that items meet them. */
export function queuesInFlowOrder(workload: Workload): string[] {
  const routes = byName(workload.producers).map(([, { to }]) => to);
  return queuesBehind(routes, workload);
}
