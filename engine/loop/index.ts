// What primitives are built from. The package exports all of it, except for the last group.
export { isAwaitable, type Awaitable, type OutcomesOf, type ResultOf } from './awaitable';
export { getEventLoop } from './current';
export { CancelledError, InvalidStateError, InvariantError, TimeoutError } from '../base/errors';
export { SimulationError, type FailureKind } from './diagnosis/failure';
export { EventLoop, type LoopOptions, type Order } from './event-loop';
export type { ErrorHandler } from './unobserved';
export { Future } from './future';
export { FutureSemaphore } from './future-semaphore';
export type { WaitOptions } from './combine/guard';
export type { Operation, Steps, Suspension } from '../kernel/operation';
export {
  LimitedEventLoop,
  MixedEventLoop,
  OrderedEventLoop,
  type LimitedLoopOptions,
} from './presets';
export { Primitive, type PrimitiveOptions } from './primitive';
export type { RuntimeLimit } from '../kernel/runtime-limit';
export { Task, type Body, type TaskOptions } from './task';
export type { GroupBody, TaskGroup } from './task-group';
export type { TraceEvent, Tracer } from './diagnosis/trace';
export { MUST_WAIT, WaitQueue, type Waiting, type WaitRules } from './wait-queue';
export type { Bounds } from './diagnosis/watchdog';

// A timer that needs no task, plain containers, argument checks, and a number's bits.
export { Alarm } from './combine/alarm';
export {
  checkCount,
  checkDelay,
  checkNumber,
  checkOptions,
  checkPositive,
  show,
} from '../base/checks';
export { highWord } from '../random/math';
export { Deque } from '../base/deque';
export { Heap, type HeapEntry } from '../base/heap';
