import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runNode } from '../fixtures/testing';

/** Goes on to the next test as Mocha does: in an immediate, set by a function that it has saved. */
const RUNNER = `
  const { setImmediate } = globalThis;
  if (process.argv[2]) require(process.argv[2]);
  const next = () => setTimeout(() => console.log('"the next test ended"'), 5);
  require('../../test.js')(() => setImmediate(next));`;

const built = (file: string): string => join(__dirname, '../../../dist', file);

test.each([[[]], [[built('engine/node/patches/register.js')]]])(
  "Mocha's later tests are real code after `done` is called in a run, with %j",
  async (flags) => {
    const folder = mkdtempSync(join(tmpdir(), 'seedloop-'));
    try {
      const runner = join(folder, 'node_modules', 'mocha');
      mkdirSync(runner, { recursive: true });
      writeFileSync(join(runner, 'index.js'), RUNNER);
      writeFileSync(
        join(folder, 'test.js'),
        `module.exports = (done) => require(${JSON.stringify(built('index.js'))}).simulate(() => void done());`,
      );
      expect(await runNode(join(runner, 'index.js'), ...flags)).toBe('the next test ended');
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
);
