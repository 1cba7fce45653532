import { performance } from 'node:perf_hooks';
import type { NodeHost } from '../host';
import { patchFunction, patchInside, type Patch } from '../patch';
import { realProcess } from '../real';
import { liveHost } from '../scope';

const { floor, round } = Math;

/** A real process is never 0 ms old, and some libraries take a time of 0 to mean "never". */
const AGE_AT_START = 1000;

const SECOND = 1_000_000_000n;

const dateNow = (host: NodeHost): number => floor(host.startTime + host.kernel.now);
const age = (host: NodeHost): number => AGE_AT_START + host.kernel.now;

function nanoseconds(host: NodeHost): bigint {
  const whole = floor(age(host));
  return BigInt(whole) * 1_000_000n + BigInt(round((age(host) - whole) * 1e6));
}

function hrtime(host: NodeHost, [seconds, nanos]: [number, number] = [0, 0]): [number, number] {
  const elapsed = nanoseconds(host) - BigInt(seconds) * SECOND - BigInt(nanos);
  // As in Node the nanoseconds are never negative, even against a reading taken outside.
  const rest = ((elapsed % SECOND) + SECOND) % SECOND;
  return [Number((elapsed - rest) / SECOND), Number(rest)];
}

const dateProxies = new WeakMap<object, DateConstructor>();

/** A proxy, so that `instanceof`, subclasses and static methods work on either side of it. */
function virtualDate(real: PropertyDescriptor): PropertyDescriptor {
  const RealDate = real.value as DateConstructor;
  if (!dateProxies.has(RealDate)) {
    const now = (): number[] => {
      const host = liveHost();
      return host ? [dateNow(host)] : [];
    };
    const proxy: DateConstructor = new Proxy(RealDate, {
      apply: () => String(Reflect.construct(RealDate, now())),
      construct: (_, args, kind) =>
        Reflect.construct(
          RealDate,
          args.length > 0 ? args : now(),
          kind === proxy ? RealDate : kind,
        ),
    });
    dateProxies.set(RealDate, proxy).set(proxy, proxy);
  }
  return { ...real, value: dateProxies.get(RealDate) };
}

type Format = (this: unknown, date?: number | Date) => unknown;

/** `Intl.DateTimeFormat` reads the clock itself when it is given no date. */
const withDefaultDate = (format: Format): Format =>
  function (date) {
    const host = liveHost();
    return format.call(this, date === undefined && host ? dateNow(host) : date);
  };

function patchGetter(target: object, key: string, change: (value: never) => unknown): Patch {
  const replace = (real: PropertyDescriptor): PropertyDescriptor => ({
    enumerable: real.enumerable,
    get(this: unknown): unknown {
      return change((real.get ? real.get.call(this) : real.value) as never);
    },
  });
  return { target, key, replace };
}

/** Every way of reading the time. */
export function clockPatches(): Patch[] {
  const formats = Intl.DateTimeFormat.prototype;
  return [
    patchInside(Date, 'now', dateNow),
    { target: Date.prototype, key: 'constructor', replace: virtualDate },
    { target: globalThis, key: 'Date', replace: virtualDate },
    patchGetter(formats, 'format', withDefaultDate),
    patchFunction(formats, 'formatToParts', withDefaultDate),
    patchInside(performance, 'now', age),
    patchGetter(performance, 'timeOrigin', (real: number) => {
      const host = liveHost();
      return host ? host.startTime - AGE_AT_START : real;
    }),
    ...[...new Set([process, realProcess])].flatMap((target) => [
      patchInside(target.hrtime, 'bigint', nanoseconds),
      patchInside(target, 'hrtime', hrtime),
      patchInside(target, 'uptime', (host) => age(host) / 1000),
    ]),
  ];
}
