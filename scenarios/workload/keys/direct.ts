// What the keys use for each item, held directly: reading it through the index calls a getter.
import { Alarm as Timer, MUST_WAIT as SYMBOL } from '../../../engine/loop';

export const MUST_WAIT: typeof SYMBOL = SYMBOL;
export const Alarm = Timer;
export type Alarm = Timer;
