// A failure crosses threads, files and machines as plain data, and becomes an error again at the end.
import { titleOf } from '../../../engine/explore/tools';
import { SimulationError } from '../../../engine/loop';
import { InputError } from '../../input';
import { seedOf, type Batch, type FailedRun, type Thrown } from './work';

const POOL_FRAME = /\n\s+at .*[\\/]piscina[\\/].*/g;

function toThrown(error: unknown): Thrown {
  const { name = 'Error', message = error, stack } = Object(error) as Partial<Error>;
  return {
    name: String(name),
    message: String(message),
    stack: typeof stack === 'string' ? stack.replace(POOL_FRAME, '') : undefined,
  };
}

/** What is kept of the error that run number `run` ended with. */
export function toFailedRun(run: number, error: unknown): FailedRun {
  if (!(error instanceof SimulationError)) return { run, ...toThrown(error) };
  const { name, message, kind, seed, time, steps, fingerprint, token, runs, cause } = error;
  const details = { kind, seed, time, steps, fingerprint, token, runs };
  return { run, name, message, details, cause: cause === undefined ? undefined : toThrown(cause) };
}

/** The failure of a run that was ended from outside, which leaves nothing known but its seed. */
export function stoppedRun({ work, limits }: Batch, run: number, reason: string): FailedRun {
  const seed = seedOf(work, run);
  const runs = 'search' in work ? run + 1 : undefined;
  const details = { kind: 'limit', seed, time: 0, steps: 0, fingerprint: '', runs } as const;
  return {
    run,
    name: 'SimulationError',
    message: `${titleOf('Stopped', seed, runs)}\n\n${reason}`,
    details,
    stoppedBy: limits,
  };
}

function revive({ name, message, stack = `${name}: ${message}` }: Thrown): Error {
  const Kind = [InputError, RangeError, TypeError].find((kind) => kind.name === name) ?? Error;
  return Object.assign(new Kind(message), { name, stack });
}

/** The error to throw for a failure. Of its `cause`, the name, message and stack remain. */
export function toError(failure: FailedRun): Error {
  const { message, details, cause } = failure;
  if (details === undefined) return revive(failure);
  return new SimulationError(message, cause ? { ...details, cause: revive(cause) } : details);
}
