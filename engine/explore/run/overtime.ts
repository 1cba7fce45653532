import { realNow } from '../../node/context/real';
import { outsideScope } from '../../node/context/scope';
import { testTimeout } from '../runners';

/** Real milliseconds. The runner is not asked about a run that is shorter than this. */
const PATIENCE = 200;

/** The part of a test's timeout that is kept for the report, and the most milliseconds that is. */
const MARGIN = 0.15;
const WIDEST_MARGIN = 750;

/**
 * Gives a check of whether the test runner is about to give the test up, because of the run that
 * starts now. The test fails either way, but a run that is stopped first gets its report, and does
 * not go on beside later tests.
 */
export function watchOvertime(): () => boolean {
  const start = realNow();
  let lookAt = start + PATIENCE;
  return () => {
    const now = realNow();
    if (now < lookAt) return false;
    const test = outsideScope(testTimeout);
    const spare = test ? test.left - Math.min(WIDEST_MARGIN, MARGIN * test.timeout) : Infinity;
    lookAt = now + spare;
    // The last of many short runs is not to blame.
    return test !== undefined && spare <= 0 && now - start > test.timeout / 3;
  };
}

/** The part of a test's timeout that a search leaves unused, so as to say why it has stopped. */
const LAST_MOMENT = 0.02;

/** The part that shrinking leaves. The run that a report is made from looks up lines, which is slow. */
const FOR_THE_REPORT = 0.4;

/** The most milliseconds that either is. */
const MOST_UNUSED = 3000;

/**
 * When the runner gives up the test that has begun a search. A search that went on would keep the
 * process from ending, and a failure that was still being shrunk would never be seen.
 */
export class TestDeadline {
  private test: { timeout: number; end: number } | undefined | null = null;

  /** Whether another run may begin. */
  get allowsRun(): boolean {
    return this.leaves(LAST_MOMENT);
  }

  /** Whether another try at shrinking would leave time for the report. */
  get allowsShrinking(): boolean {
    return this.leaves(FOR_THE_REPORT);
  }

  private leaves(part: number): boolean {
    // Not asked before the first run is over: a test may set its timeout after it has called us.
    if (this.test === null) {
      const test = outsideScope(testTimeout);
      this.test = test && { timeout: test.timeout, end: realNow() + test.left };
    }
    const { test } = this;
    return !test || test.end - realNow() > Math.min(MOST_UNUSED, part * test.timeout);
  }
}
