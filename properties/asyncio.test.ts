import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { observe, type AsyncioProgram } from './fixtures/asyncio';

// The expected results are those of CPython 3.11's asyncio. No two timers of a program share a
// deadline, so every legal order of tasks gives the same result.
const programs: AsyncioProgram[] = JSON.parse(
  readFileSync(join(__dirname, 'fixtures', 'asyncio-programs.json'), 'utf8'),
);

test.each(programs)('program $id gives what asyncio gives, in either order', (program) => {
  expect(observe(program, { order: 'fifo' })).toEqual(program.expected);
  for (const seed of [0, 1, 2, 'three'])
    expect(observe(program, { seed })).toEqual(program.expected);
});
