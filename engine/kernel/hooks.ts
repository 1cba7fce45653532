// What the kernel needs from the floors above it. In a plain run, all but the supervisor are absent.
import type { Fiber } from './fiber';
import type { Call } from './operation';

/** A task, as far as the kernel knows it. */
export interface Actor {
  readonly id: number;
  readonly name: string;
}

/** What can stand somewhere in the user's code: an operation, by its number, a timer or a function. */
export type Position = number | object;

/** What stands behind an operation, as far as naming it goes. */
export interface Named<Request = unknown> {
  /** How the user asked for it: `jobs.get()`. The request may have been forgotten. */
  call(request?: Request): string;
}

/**
 * Decides whether the run may go on, and hears of the user's mistakes. A plain step never calls it:
 * it says how long it can be left alone, and calls `Kernel.alert` if that changes.
 */
export interface Supervisor {
  /** Whether the run has failed. No step starts while it has. */
  readonly failed: boolean;
  /** Whether it has errors to settle before the clock may move. */
  readonly unsettled: boolean;
  /** The latest time that `allows` allows. */
  readonly maxTime: number;
  /** A step is about to start. Returns the step count up to which it need not be asked again. */
  beforeStep(): number;
  /** Nothing can run at this instant. Returns whether it has changed that, or may have. */
  beforeClockMoves(): boolean;
  /** Returns whether the clock may show `time`, and fails the run if not. */
  allows(time: number): boolean;
  /** An operation has been made, and was not waited on at once. */
  overlook(serial: number, source: Named, maker: Actor | undefined): void;
  /** An operation that may have been overlooked is waited on after all. */
  recall(serial: number): void;
  /** The error for a generator that has yielded `value` without beginning a wait. */
  misuse(value: unknown, task: Actor): Error;
}

/** Finds out where in the user's code things stand. It costs a stack trace, so it is mostly off. */
export interface Locator {
  /** Remembers the current stack as the place where something was made. */
  mark(position: Position): void;
  /** The next to be marked will never be ready, so nobody will ask for its place. */
  skipNext?(): void;
  /** The file and line at which it was marked. */
  site(position: Position): string | undefined;
  /** The lines at which an async task waits for plain promises. */
  promiseSites?(task: Actor): string[];
  /** A key for the place of something marked, or of a function. */
  place(position: Position): string | undefined;
}

/** Is told what happens, for a trace. It never affects a choice. */
export interface Observer {
  blocked(fiber: Fiber): void;
  resumed(fiber: Fiber): void;
  worked(duration: number): void;
  chose(count: number, value: number, what: string | undefined): void;
  /** Something else that has happened to `task`, in words that follow its name. */
  note(task: Actor | undefined, text: string, position?: Position, details?: object): void;
  started(task: Actor): void;
  ended(task: Actor, text: string): void;
}

/** What async code needs from outside the engine. A synchronous loop has none. */
export interface Host {
  /** Whether its run is over. */
  readonly ended: boolean;
  /** Whether any timer is left that would keep a real process running. */
  readonly alive: boolean;
  /** The task that the calling async code belongs to. */
  currentTask(): Actor | undefined;
  /** Gives a new task the async context of its creator. */
  adopt(task: Actor): void;
  /** Takes a new task off its creator's machine, if there is one, so that it outlives a crash. */
  detach(task: Actor): void;
  /** Whether none of a task's code may run again: the run has ended, or its machine has crashed. */
  isOver(task: Actor): boolean;
  /** Advances a generator in its task's async context. */
  enter(fiber: Fiber): void;
  /** Calls `action` in a task's async context. */
  within<T>(task: Actor, action: () => T): T;
  /** Waits for an operation on behalf of the calling async code. */
  wait<T>(operation: Call<T>): Promise<T>;
  /** Does real work, with the run held still until it is over. */
  outside<T>(work: () => T | PromiseLike<T>): Promise<T>;
}
