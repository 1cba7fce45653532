import { Alarm } from './alarm';
import { checkDelay, checkOptions, show } from './checks';
import { TimeoutError } from './errors';
import type { Call } from './operation';
import { NEVER } from './time';
import { Phase, type Wait } from './wait';
import { Wrapper } from './wrapper';

/** Reasons to give up a wait. */
export interface WaitOptions {
  /** Give up after this long. With 0, only what can be had at this instant is taken. */
  timeout?: number;
  /** Give up, throwing its `reason`, when this signal aborts. */
  signal?: AbortSignal;
}

const WAIT_OPTIONS = ['timeout', 'signal'];

/** Interrupts the inner wait when its time is up or its signal aborts. */
class Guard extends Wrapper {
  private alarm: Alarm | null = null;
  /** The error with which its time ran out. */
  private expiry: Error | null = null;
  private interruption: { error: unknown } | null = null;

  constructor(
    inner: Wait,
    private readonly timeout: number,
    private readonly signal: AbortSignal | undefined,
    private readonly timeoutError: (() => Error) | undefined,
  ) {
    super(inner);
  }

  override attempt(): boolean {
    return this.signal?.aborted ? this.conclude(true, this.signal.reason) : super.attempt();
  }

  override block(): void {
    super.block();
    if (this.phase !== Phase.Blocked) return;
    if (this.timeout < NEVER)
      this.alarm = new Alarm(this.kernel, this.timeout, () => this.timeUp());
    this.signal?.addEventListener('abort', this);
  }

  override interrupt(error: unknown): void {
    this.interruption = { error };
    super.interrupt(error);
  }

  /** The signal has aborted. */
  handleEvent(): void {
    this.inner.interrupt(this.signal?.reason);
  }

  override onSettled(): void {
    this.alarm?.clear();
    this.signal?.removeEventListener('abort', this);
    super.onSettled();
  }

  /** Clean-up takes time, so both may come. Then the interruption counts, not its own reason. */
  protected override takeOutcome(): true {
    const { inner, interruption, expiry, signal } = this;
    if (interruption === null || !inner.failed) return super.takeOutcome();
    const own = inner.value === expiry || (signal?.aborted && inner.value === signal.reason);
    return this.conclude(true, own ? interruption.error : inner.value);
  }

  private timeUp(): void {
    const message = `waited ${this.timeout} for ${this.wants}`;
    this.inner.expire((this.expiry = this.timeoutError?.() ?? new TimeoutError(message)));
  }
}

/** Applies `options` to an operation. */
export function guard<T, Request>(
  call: Call<T, Request>,
  options: WaitOptions,
  timeoutError?: () => Error,
): Call<T> {
  call.use();
  checkOptions('A wait', options, WAIT_OPTIONS);
  const { signal } = options;
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}`);
  }
  const timeout = checkDelay('timeout', options.timeout ?? NEVER);
  return call.wrap((inner) => new Guard(inner, timeout, signal, timeoutError));
}
