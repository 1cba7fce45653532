import { availableParallelism } from 'node:os';
import { serve } from '../../scenarios/sweep/redis';
import { Subject } from '../../scenarios/sweep/tools';
import type { Flags } from '../flags';
import { chooseScenario } from '../preparing';
import { Interrupt, type ExitCode, type Terminal } from '../terminal';

/** `seedloop worker`: makes runs of one scenario for the sweeps on a Redis, until it is stopped. */
export async function worker(source: string, flags: Flags, terminal: Terminal): Promise<ExitCode> {
  const { ref, scenario } = await chooseScenario(source, flags, terminal, { isSetElsewhere: true });
  const notify = (message: string): void => terminal.err.write(`${message}\n`);
  const interrupt = new Interrupt();
  try {
    await serve(new Subject(ref, scenario), {
      address: flags.redis!,
      threads: flags.workers ?? availableParallelism(),
      notify,
      signal: interrupt.listen(),
    });
    return 0;
  } finally {
    interrupt.release();
  }
}
