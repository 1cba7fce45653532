import type { EventLoop } from '../../../engine/loop';
import { monitor, Resource, type Monitor } from '../../../primitives';
import { Headcount } from './headcount';

/** Like things that stages share. */
export class Pool {
  readonly resource: Resource;
  readonly statistics: Monitor;
  readonly held: Headcount;

  constructor(
    loop: EventLoop,
    readonly name: string,
    readonly size: number,
    warmup: number,
  ) {
    this.resource = new Resource(loop, size, { name });
    this.statistics = monitor(this.resource, { warmup });
    this.held = new Headcount(loop, warmup);
  }
}
