import fc from 'fast-check';
import { LimitedEventLoop, MixedEventLoop, type TraceEvent } from 'seedloop';
import { limits, programs, Run } from './fixtures/programs';
import { inArrivalOrder, runWorkers, workers } from './fixtures/workers';
import { loopOptions, seeds, settings } from './settings';

describe('under a runtime limit', () => {
  test('no step starts in a spent window', () => {
    const property = fc.property(programs, loopOptions, limits, (program, options, limit) => {
      const events: TraceEvent[] = [];
      new Run(program, { ...options, limit, trace: (event) => events.push(event) }).toEnd();

      const work: { from: number; to: number }[] = [];
      const early = events.filter(({ kind, time, duration = 0 }) => {
        if (kind === 'work') work.push({ from: time, to: time + duration });
        if (kind !== 'start' && kind !== 'resume') return false;
        const opened = time - (time % limit.reset);
        const inWindow = work.map(({ from, to }) => Math.max(0, to - Math.max(from, opened)));
        // Random delays are not decimal, so the sum may fall just short by rounding.
        return inWindow.reduce((sum, part) => sum + part, 1e-9) >= limit.runtime;
      });
      expect(early).toEqual([]);
    });
    fc.assert(property, settings(300));
  });

  test('all work still completes', () => {
    const property = fc.property(workers(9), seeds, limits, (scripts, seed, limit) => {
      const steps = runWorkers(new LimitedEventLoop({ seed, ...limit }), scripts);
      const taken = scripts.map((_, task) => steps.filter((step) => step.task === task).length);
      expect(taken).toEqual(scripts.map((script) => script.length + 1));
    });
    fc.assert(property, settings());
  });

  test('an ordered loop keeps its order, and starts each step as soon as its window allows', () => {
    const property = fc.property(workers(9), seeds, limits, (scripts, seed, limit) => {
      const steps = runWorkers(new MixedEventLoop({ seed, ...limit }), scripts);
      expect(steps).toEqual(inArrivalOrder(scripts, limit));
    });
    fc.assert(property, settings());
  });
});
