// What primitives are built from. The package exports all of it, except for the last group.
export { isAwaitable, type Awaitable, type OutcomesOf, type ResultOf } from './awaitable';
export { getEventLoop } from './current';
export {
  CancelledError,
  InvalidStateError,
  InvariantError,
  SimulationError,
  TimeoutError,
  type FailureKind,
} from './errors';
export { EventLoop, type LoopOptions, type Order } from './event-loop';
export type { ErrorHandler } from './failures';
export { Future } from './future';
export { FutureSemaphore } from './future-semaphore';
export type { WaitOptions } from './guard';
export type { Operation, Steps, Suspension } from './operation';
export {
  LimitedEventLoop,
  MixedEventLoop,
  OrderedEventLoop,
  type LimitedLoopOptions,
} from './presets';
export { Primitive, type PrimitiveOptions } from './primitive';
export type { RuntimeLimit } from './runtime-limit';
export { Task, type Body, type TaskOptions } from './task';
export type { GroupBody, TaskGroup } from './task-group';
export type { TraceEvent, Tracer } from './trace';
export { MUST_WAIT, WaitQueue, type Waiting, type WaitRules } from './wait-queue';
export type { Bounds } from './watchdog';

// Plain containers and argument checks, which know nothing of the kernel.
export { checkCount, checkDelay, checkNumber, checkOptions, checkPositive, show } from './checks';
export { Deque } from './deque';
export { Heap, type HeapEntry } from './heap';
