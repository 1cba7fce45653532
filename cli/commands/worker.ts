import { availableParallelism } from 'node:os';
import { serve } from '../../scenarios/sweep/redis';
import { parseAddress, Subject } from '../../scenarios/sweep/tools';
import type { ArrivalFlags } from '../flags';
import { chooseScenario } from '../preparing';
import { parseWorkers } from '../sweeping';
import { Interrupt, type ExitCode, type Terminal } from '../terminal';

/** The flags of `seedloop worker`, as they were typed. */
interface WorkerFlags extends ArrivalFlags {
  redis: string;
  workers?: string;
}

/** `seedloop worker`: makes runs of one scenario for the sweeps on a Redis, until it is stopped. */
export async function worker(
  source: string,
  flags: WorkerFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const address = parseAddress(flags.redis);
  const threads = parseWorkers(flags.workers) ?? availableParallelism();
  const { ref, scenario } = await chooseScenario(source, flags, terminal);
  const notify = (message: string): void => terminal.err.write(`${message}\n`);
  const interrupt = new Interrupt();
  try {
    await serve(new Subject(ref, scenario), {
      address,
      threads,
      notify,
      signal: interrupt.listen(),
    });
    return 0;
  } finally {
    interrupt.release();
  }
}
