const { imul } = Math;

/** What a member of an {@link IntMap} carries. */
export interface Keyed<T> {
  readonly key: number;
  /** The next member in its bucket. */
  sibling: T | null;
}

/**
 * Members by a 32-bit key. A `Map` whose keys come and go makes a new table every few deletions,
 * and each old one keeps the next alive, which is costly to collect.
 */
export class IntMap<T extends Keyed<T>> {
  size = 0;
  // The length is always a power of two, so that a mask picks a bucket.
  private buckets: (T | null)[] = [null, null, null, null, null, null, null, null];

  get(key: number): T | null {
    let member = this.buckets[this.bucketOf(key)];
    while (member !== null && member.key !== key) member = member.sibling;
    return member;
  }

  /** No member may have its key. */
  add(member: T): void {
    if (this.size === this.buckets.length) this.grow();
    this.size++;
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
    this.size--;
  }

  /** The members, in no particular order. */
  toArray(): T[] {
    const members: T[] = [];
    for (let i = 0; members.length < this.size; i++) {
      for (let member = this.buckets[i]; member !== null; member = member.sibling)
        members.push(member);
    }
    return members;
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
    const members = this.toArray();
    this.buckets = this.buckets.concat(this.buckets).fill(null);
    for (const member of members) this.file(member);
  }
}
