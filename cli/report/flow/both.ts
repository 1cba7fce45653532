import type { Fate, Recording, Trail } from '../../../scenarios/flow';

class BothTrails implements Trail {
  constructor(
    private readonly first: Trail,
    private readonly second: Trail,
  ) {}

  offered(queue: string): void {
    this.first.offered(queue);
    this.second.offered(queue);
  }

  started(stage: string, share?: number): void {
    this.first.started(stage, share);
    this.second.started(stage, share);
  }

  ended(stage: string, isServed: boolean): void {
    this.first.ended(stage, isServed);
    this.second.ended(stage, isServed);
  }

  fork(kind: 'copy' | 'try'): Trail {
    return new BothTrails(this.first.fork(kind), this.second.fork(kind));
  }

  abandoned(): void {
    this.first.abandoned();
    this.second.abandoned();
  }

  closed(fate: Fate): void {
    this.first.closed(fate);
    this.second.closed(fate);
  }
}

/** One recording that feeds two, either of which may be missing. */
export function both(
  one: Recording | undefined,
  other: Recording | undefined,
): Recording | undefined {
  if (one === undefined || other === undefined) return one ?? other;
  return (clock, shape) => {
    const [first, second] = [one(clock, shape), other(clock, shape)];
    return {
      arrived: (producer, due) =>
        new BothTrails(first.arrived(producer, due), second.arrived(producer, due)),
      staffed: (stage, consumers) =>
        [first, second].forEach((each) => each.staffed(stage, consumers)),
    };
  };
}
