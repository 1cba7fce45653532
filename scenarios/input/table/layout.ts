import type { TimeUnit } from '../values/duration';

/** What the columns of a known format mean. The user's options override it. */
export interface Layout {
  time?: string;
  /** Whether `time` is a request's arrival or its completion. */
  marks?: 'start' | 'end';
  /** How long the request took in all, by which its arrival precedes its completion. */
  duration?: string;
  /** By default, `duration`. */
  service?: string;
  /** Of the columns whose bare numbers are not milliseconds, or would be doubted. */
  units?: Record<string, TimeUnit>;
  /** The columns whose unit is only guessed, from how their numbers are written. */
  guessed?: string[];
  /** How many arrivals a row is. With `null`, the user has to say which column that is. */
  count?: string | null;
  /** Which rows are requests: those whose cell in each of these columns matches. */
  requests?: Record<string, RegExp>;
  /** A doubt to pass on, unless the user has named a service column. */
  doubt?: string;
}
