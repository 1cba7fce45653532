import { checkOptions, isThenable, show } from '../base/checks';
import type { ExerciseCall } from './history';

/** The type of a state that begins as `Initial`. An empty beginning says nothing of what follows. */
export type StateOf<Initial> = [Initial] extends [null | undefined]
  ? unknown
  : [Initial] extends [never[]]
    ? unknown[]
    : Initial;

/** What the calls would do if they were made one at a time. */
export interface Model<Initial, Call = ExerciseCall> {
  /** The state before any call. */
  initial: Initial;
  /**
   * Gives the state after `call`, and the value that the call must give; with no `value`, any will
   * do. Gives `null` if the call would have to wait in this state. It must not change `state`.
   */
  apply(state: StateOf<Initial>, call: Call): { state: StateOf<Initial>; value?: unknown } | null;
}

/** Throws unless `model` has the form of one. */
export function checkModel(model: Model<unknown, never>): void {
  if (typeof model?.apply !== 'function' || !('initial' in model)) {
    throw new TypeError('Write model: { initial, apply: (state, call) => ({ state, value }) }');
  }
}

/** Throws unless `step` is what `apply` may give. A misspelt `value` would switch the check off. */
export function checkStep(step: unknown): void {
  if (step === null) return;
  if (typeof step !== 'object' || !('state' in step)) {
    const given = isThenable(step) ? 'a promise' : show(step);
    throw new TypeError(`A model's apply must give { state, value } or null, not ${given}`);
  }
  checkOptions("What a model's apply gives", step, ['state', 'value']);
}
