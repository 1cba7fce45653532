// The flags that several commands share.
export { addArrivalFlags, logChoiceOf, type ArrivalFlags } from './arrival-flags';
export { addSweepFlags, asksForSweep, hidePasswords, type SweepFlags } from './sweep-flags';
