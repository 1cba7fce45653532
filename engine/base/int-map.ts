import { Chain, type Link } from './chain';

const { imul } = Math;

/** What a member of an {@link IntMap} carries. */
export interface Keyed<T> extends Link<T> {
  readonly key: number;
  /** The next member in its bucket. */
  sibling: T | null;
}

/**
 * Members by a 32-bit key, in order of arrival. A `Map` whose keys come and go makes a new table
 * every few deletions, and each old one keeps the next alive, which is costly to collect.
 */
export class IntMap<T extends Keyed<T>> {
  readonly members = new Chain<T>();
  // The length is always a power of two, so that a mask picks a bucket.
  private buckets: (T | null)[] = [null, null, null, null, null, null, null, null];

  get(key: number): T | null {
    let member = this.buckets[this.bucketOf(key)];
    while (member !== null && member.key !== key) member = member.sibling;
    return member;
  }

  /** Puts it last in the order, or else `first`. No member may have its key. */
  add(member: T, first = false): void {
    if (this.members.size === this.buckets.length) this.grow();
    if (first) this.members.unshift(member);
    else this.members.push(member);
    this.file(member);
  }

  /** It must be a member. */
  delete(member: T): void {
    const bucket = this.bucketOf(member.key);
    let before = this.buckets[bucket] as T;
    if (before === member) this.buckets[bucket] = member.sibling;
    else {
      while (before.sibling !== member) before = before.sibling as T;
      before.sibling = member.sibling;
    }
    member.sibling = null;
    this.members.remove(member);
  }

  private bucketOf(key: number): number {
    const hash = imul(key, 0x9e3779b1);
    return (hash ^ (hash >>> 15)) & (this.buckets.length - 1);
  }

  private file(member: T): void {
    const bucket = this.bucketOf(member.key);
    member.sibling = this.buckets[bucket];
    this.buckets[bucket] = member;
  }

  private grow(): void {
    this.buckets = this.buckets.concat(this.buckets).fill(null);
    for (const member of this.members.toArray()) this.file(member);
  }
}
