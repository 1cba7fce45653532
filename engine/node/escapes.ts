import { AsyncResource } from 'node:async_hooks';
import type { Kernel } from '../loop/kernel';
import { callSites, captureStack, isEngine, siteOf, userFrames } from './stack';

/** Resources that stand for no pending work of the real world. */
const HARMLESS = new Set([
  'TickObject',
  'BLOBREADER',
  'DNSCHANNEL',
  'ELDHISTOGRAM',
  'SIGNALWRAP',
  'TTYWRAP',
]);

const REAL_TIMER =
  'Something saved the real timer function before the simulation began. Load seedloop/register ' +
  "first: `node --import seedloop/register`, or `setupFiles: ['seedloop/register']` in Jest or Vitest.";

const REAL_WORK =
  'Real work takes real time, which the virtual clock cannot wait for. Replace it with a fake, ' +
  'or let it through with `await loop.outside(() => ...)`.';

/** Fails a run that begins real work, which would otherwise look like a timeout or a deadlock. */
export class Escapes {
  /** Crypto jobs. A synchronous one looks like any other until it has been set up. */
  private suspects: { job: { ondone?: unknown }; call: string; stack: Error }[] = [];

  constructor(private readonly kernel: Kernel) {}

  /** Judges an async resource that the simulation's code has just made. */
  inspect(type: string, resource: object): void {
    if (HARMLESS.has(type) || resource instanceof AsyncResource || this.kernel.failure !== null)
      return;
    const call = nameCall() ?? type;
    if (/Sync$|structuredClone$/.test(call)) return;
    if (
      type.endsWith('REQUEST') &&
      call.startsWith('crypto.') &&
      !call.startsWith('crypto.subtle')
    ) {
      this.suspects.push({ job: resource, call, stack: captureStack(30) });
    } else {
      this.report(call, type === 'Timeout' || type === 'Immediate');
    }
  }

  /** Judges what had to wait until the end of the step. */
  review(): void {
    if (this.suspects.length === 0) return;
    for (const { job, call, stack } of this.suspects.splice(0)) {
      if (job.ondone !== undefined) this.report(call, false, stack);
    }
  }

  report(call: string, isTimer: boolean, stack = captureStack(30)): void {
    const site = siteOf(stack);
    const summary = `The real ${call} was called inside the simulation${site ? `, at ${site}` : ''}.`;
    const cause = new Error(summary);
    cause.stack = [`Error: ${summary}`, ...userFrames(stack)].join('\n    ');
    const advice = isTimer && call.startsWith('timers') ? REAL_TIMER : REAL_WORK;
    this.kernel.fail({ kind: 'escape', text: `${summary}\n${advice}`, cause });
  }
}

/** The function of Node's that the user's code called, such as `fs.readFile`. */
function nameCall(): string | undefined {
  let call: string | undefined;
  for (const site of callSites(40)) {
    const file = site.getFileName();
    if (!file || isEngine(file) || file.endsWith('async_hooks')) continue;
    if (!file.startsWith('node:')) break;
    if (file.includes('undici')) return 'fetch';
    if (file.includes('modules/esm')) return 'import()';
    // Below these are only the loops that call callbacks.
    if (file.includes('process/task_queues')) break;
    const name = site.getFunctionName() ?? site.getMethodName();
    const publicName = name === 'syncBufferWrapper' ? 'bufferSync' : name;
    if (publicName) call = `${moduleName(file)}.${publicName}`;
  }
  return call;
}

function moduleName(file: string): string {
  if (file.endsWith('webcrypto')) return 'crypto.subtle';
  const [first, second] = file.replace(/^node:(internal\/)?_?/, '').split('/');
  return second === 'promises' ? `${first}.promises` : first;
}
