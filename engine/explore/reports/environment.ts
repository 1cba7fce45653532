import { liveHost } from '../../node/host';
import { asNumberIfExact, type Seed } from '../../random/seed';
import { currentCommand, nodeTestName, runningTest } from '../runners';
import { commandLine, tokenOrFile } from './replay-line';
import { printWarning } from './report';

/** The latest test to call us, and how often it has. It shapes the Replay line, and never a run. */
let latest: { attempt: unknown[]; calls: number } | undefined;

/** Counts a call of `simulate` or `explore` among those of its test, if the runner tells them apart. */
function countCall(): number | undefined {
  const attempt = liveHost() ? undefined : runningTest()?.attempt;
  if (attempt === undefined) return undefined;
  if (!latest?.attempt.every((part, i) => part === attempt[i])) latest = { attempt, calls: 0 };
  return ++latest.calls;
}

/**
 * What the environment asks for, so that a failure can be replayed with no change to the code, and
 * which `call` of its test this is.
 */
export function readEnvironment(enabled = true): { seed?: Seed; token?: string; call?: number } {
  if (!enabled) return {};
  const { SEEDLOOP_SEED: seed, SEEDLOOP_REPLAY: token } = process.env;
  const { SEEDLOOP_TEST: test, SEEDLOOP_CALL: wanted } = process.env;
  const call = countCall();
  if (test && test !== (nodeTestName() ?? test)) return { call };
  if (wanted && wanted !== String(call)) return { call };
  return { seed: seed ? asNumberIfExact(seed) : undefined, token: token || undefined, call };
}

/** Any string is a seed, so a token in its place would give some other run, which likely passes. */
export function warnOfToken(seed: Seed | undefined): void {
  if (typeof seed !== 'string' || !/^sl\d+\.[\w-]+\.\w+$/.test(seed)) return;
  printWarning(
    'that seed is a replay token, and as a seed it gives another run. Give it to ' +
      '`replay(body, token)`, `regressions` or SEEDLOOP_REPLAY.',
  );
}

/** The line that replays a failure of the calling test: by its token if there is one, else its seed. */
export function replayLine(seed: Seed, token: string | undefined, call = 1): string {
  const short = token && tokenOrFile(token);
  const setting = short ? `SEEDLOOP_REPLAY=${short}` : `SEEDLOOP_SEED=${seed}`;
  return commandLine([
    setting,
    ...(call > 1 ? [`SEEDLOOP_CALL=${call}`] : []),
    ...currentCommand(),
  ]);
}
