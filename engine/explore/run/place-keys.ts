import { callSitesOf, isEngine } from '../../node/context/stack';

/** Past this many paths they are forgotten, so that memory stays bounded. */
const MOST_PATHS = 20_000;

/** The locator, and whichever part of the engine has called it. */
const OWN_FRAMES = 2;

/**
 * The user's frames of a stack, from the top down to some caller. Equal stacks lead to one path and
 * so to one string, which is far quicker to look up than a long one that is new.
 */
interface Path {
  readonly key: string;
  /** The paths that are a frame longer, by that frame's file and position. */
  readonly callers: Map<string, Map<number, Path>>;
}

type Owner = 'user' | 'engine' | 'node';

// These only save working the same out again.
const owners = new Map<string, Owner>();
const top: Path = { key: '', callers: new Map() };
let paths = 0;

function ownerOf(file: string): Owner {
  let owner = owners.get(file);
  if (owner === undefined) {
    owner = file.startsWith('node:') ? 'node' : isEngine(file) ? 'engine' : 'user';
    owners.set(file, owner);
  }
  return owner;
}

function extend({ key, callers }: Path, file: string, position: number): Path {
  let inFile = callers.get(file);
  if (inFile === undefined) callers.set(file, (inFile = new Map()));
  let path = inFile.get(position);
  if (path === undefined) {
    inFile.set(position, (path = { key: `${key}${file}:${position} `, callers: new Map() }));
    if (++paths % MOST_PATHS === 0) top.callers.clear();
  }
  return path;
}

/** A text that is the same for stacks with the same frames of the user's, down to Node's first. */
export function placeKeyOf(stack: Error): string {
  const sites = callSitesOf(stack);
  let path = top;
  for (let i = OWN_FRAMES; i < sites.length; i++) {
    const site = sites[i];
    const file = site.getFileName();
    const owner = file ? ownerOf(file) : 'engine';
    if (owner === 'engine') continue;
    // Async frames come last, so it is enough to ask this of the user's.
    if (owner === 'node' || site.isAsync()) break;
    path = extend(path, file as string, site.getPosition());
  }
  return path.key;
}
