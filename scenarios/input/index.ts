// What users bring: files, the values in them, and logs of arrivals. A log goes from bytes to `text/`,
// by a `syntax/` to rows, with what its `formats/` file knows to a `table/` of `values/`, and then to
// `traffic/`.
export {
  ARRIVAL_OPTIONS,
  filesIn,
  flagOf,
  OPTION_WORDS,
  parseArrivalOption,
  setting,
  type ArrivalOption,
  type ArrivalOptions,
  type LogChoice,
  type Logs,
} from './values/arrival-options';
export { readArrivals, type ArrivalLog, type Arrivals } from './traffic/arrivals';
export { didYouMean, InputError, lineError, nameOf, nearest, quote, STDIN } from './values/errors';
export type { OnProgress } from './text/progress';
/** @internal These four name Node's `Buffer`, which a user's project may not know. */
export { readChunks } from './text/bytes';
/** @internal */
export {
  decoderFor,
  FALLBACK_ENCODING,
  markedEncoding,
  readText,
  unifyLineEnds,
} from './text/decode';
/** @internal */
export { canReadAgain, keepPipes } from './text/pipes';
/** @internal */
export { Spool } from './text/spool';
export { parseDuration, parseRate } from './values/duration';
export { parseNumber, plainText } from './values/number';
export { exampleHint } from './text/examples';
