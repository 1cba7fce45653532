// `pools`, and a stage's `uses` and `rateLimit`: what an attempt needs before it can start.
import type { Steps } from '../../../engine/loop';
import { monitor, RateLimiter, Resource, type Claim, type Monitor } from '../../../primitives';
import type { Network } from '../network/network';
import type { Pool } from '../network/pool';
import type { StageSpec } from '../schema/schema';

/** A stage's limit on how fast its attempts start. */
export interface RateLimit {
  /** Attempts per millisecond. */
  readonly rate: number;
  readonly statistics: Monitor;
}

const NOTHING: Claim[] = [];

/** Lets the attempts of one stage start. */
export class Gate {
  readonly limit: RateLimit | undefined;
  readonly pools: Pool[];
  readonly #resources: Resource[];
  readonly #before: RateLimiter | undefined;
  /**
   * Those who waited for a pool may all get it together, so the limit is applied again. Applied only
   * here, it would have every waiting consumer keep the pool from other stages.
   */
  readonly #after: RateLimiter | undefined;

  constructor({ loop, accounts, pools }: Network, stage: string, spec: StageSpec) {
    const { uses = [], rateLimit } = spec;
    this.pools = [uses].flat().map((name) => pools.get(name)!);
    this.#resources = this.pools.map(({ resource }) => resource);
    if (rateLimit === undefined) return;
    const { rate, burst } =
      typeof rateLimit === 'number' ? { rate: rateLimit, burst: 1 } : rateLimit;
    const options = { rate, per: 1000, burst, name: `the rate limit of ${stage}` };
    this.#before = new RateLimiter(loop, options);
    if (this.pools.length > 0) this.#after = new RateLimiter(loop, options);
    const statistics = monitor(this.#before, { warmup: accounts.warmup });
    this.limit = { rate: rate / 1000, statistics };
  }

  /** Waits until an attempt may start, and gives what it then holds. */
  *enter(): Steps<Claim[]> {
    const resources = this.#resources;
    if (this.#before !== undefined) yield* this.#before.acquire();
    if (resources.length === 0) return NOTHING;
    const claims =
      resources.length === 1
        ? [yield* resources[0].acquire()]
        : yield* Resource.acquireAll(resources);
    for (const { held } of this.pools) held.add(1);
    if (this.#after !== undefined) yield* this.#after.acquire();
    return claims;
  }

  leave(claims: Claim[]): void {
    for (const { held } of this.pools) held.add(-1);
    for (const claim of claims) claim.release();
  }
}
