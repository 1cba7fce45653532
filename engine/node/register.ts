// `seedloop/register`: load it before any library that saves `setTimeout`, `Date.now` and the like.
// What they save is then virtual inside a simulation, and real everywhere else.
import { patchGlobals } from './install';

patchGlobals();
