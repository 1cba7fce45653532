import fc from 'fast-check';
import type { TraceEvent } from 'seedloop';
import { busyPrograms, limits, programs as anyPrograms, Run } from './fixtures/programs';
import { loopOptions, settings } from './settings';

const programs = fc.oneof(anyPrograms, busyPrograms);

const setUps = fc
  .tuple(loopOptions, fc.option(limits, { nil: undefined, freq: 2 }))
  .map(([options, limit]) => ({ ...options, limit }));

const summary = ({ loop, log }: Run) => ({ fingerprint: loop.fingerprint, steps: loop.steps, log });

describe('the same program and seed', () => {
  test('give the same trace, whatever has run in between', () => {
    const property = fc.property(programs, programs, setUps, (program, other, options) => {
      const traceOf = (): TraceEvent[] => {
        const events: TraceEvent[] = [];
        new Run(program, { ...options, trace: (event) => events.push(event) }).toEnd();
        return events;
      };
      const first = traceOf();
      new Run(other, options).toEnd();
      expect(traceOf()).toEqual(first);
    });
    fc.assert(property, settings(100));
  });

  test('give the same run with traces on or off', () => {
    const property = fc.property(programs, setUps, (program, options) => {
      const traced = new Run(program, { ...options, trace: () => {} }).toEnd();
      expect(summary(traced)).toEqual(summary(new Run(program, options).toEnd()));
    });
    fc.assert(property, settings());
  });

  test('give the same run in one piece or in many', () => {
    const gaps = fc.array(fc.constantFrom(0, 0.5, 1, 2, 3), { maxLength: 20, size: 'max' });
    const property = fc.property(programs, setUps, gaps, (program, options, pieces) => {
      const run = new Run(program, options);
      for (const gap of pieces) run.loop.run({ until: run.loop.now + gap });
      expect(summary(run.toEnd())).toEqual(summary(new Run(program, options).toEnd()));
    });
    fc.assert(property, settings());
  });

  test('give the same run one iteration at a time', () => {
    const property = fc.property(programs, setUps, (program, options) => {
      const run = new Run(program, options);
      while (run.loop.runOnce());
      expect(summary(run)).toEqual(summary(new Run(program, options).toEnd()));
    });
    fc.assert(property, settings());
  });
});

test('two runs have the same fingerprint only if the same tasks ran at the same times', () => {
  const property = fc.property(programs, setUps, setUps, (program, ...both) => {
    const [a, b] = both.map((options) => {
      let steps = '';
      const trace = ({ kind, taskId, time }: TraceEvent): void => {
        if (kind === 'start' || kind === 'resume') steps += ` ${taskId}@${time}`;
      };
      const { fingerprint } = new Run(program, { ...options, trace }).toEnd().loop;
      return { steps, fingerprint };
    });
    expect(a.fingerprint === b.fingerprint).toBe(a.steps === b.steps);
  });
  fc.assert(property, settings(100));
});
