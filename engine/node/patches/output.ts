import { Socket } from 'node:net';
import { patchFunction, type AnyFunction, type Patch } from '../patch';
import { liveHost, outsideScope } from '../scope';

const logOutside = (real: AnyFunction): AnyFunction =>
  function (...args) {
    return outsideScope(() => real.apply(this, args));
  };

/** A write to a socket that is already open makes no async resource, so the hook cannot see it. */
const reportWrite = (real: AnyFunction): AnyFunction =>
  function (...args) {
    liveHost()?.escapes.report('socket.write', false);
    return real.apply(this, args);
  };

/** Lets logging out of a simulation, and nothing else. */
export function outputPatches(): Patch[] {
  // Under the console, not around it: test runners show the line that called console.log.
  const { _stdout, _stderr } = console as { _stdout?: object; _stderr?: object };
  const logs = new Set([process.stdout, process.stderr, _stdout, _stderr]);
  return [
    ...[...logs].flatMap((log) => (log ? [patchFunction(log, 'write', logOutside)] : [])),
    patchFunction(Socket.prototype, '_write', reportWrite),
    patchFunction(Socket.prototype, '_writev', reportWrite),
  ];
}
