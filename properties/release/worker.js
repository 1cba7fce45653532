// The process in which one build runs. It answers each seed with the journal of that program.
const { existsSync } = require('node:fs');
const { generate } = require('./generate');
const { interpret } = require('./interpret');

const lib = require(process.argv[2]);

// The release dropped the immediates that a run left. What they do now, once its result has been
// taken, would be in the journal.
const LEFTOVERS = 'engine/node/timers/leftovers.js';
const built = (file) => require.resolve(process.argv[2]).replace(/index\.js$/, file);
const pack = built('engine/explore.pack.js');
const leftovers = existsSync(pack)
  ? require(pack).__load(LEFTOVERS)
  : existsSync(built(LEFTOVERS)) && require(built(LEFTOVERS));
if (leftovers) Object.defineProperty(leftovers.Leftovers.prototype, 'any', { value: false });

// Failures are told apart by the user's frames, which the library's own must not push out.
Error.stackTraceLimit = 100;

// Many waits may share one signal.
require('node:events').setMaxListeners(0);

process.on('message', async (seed) => {
  const journal = await interpret(lib, generate(seed));
  // The comparison may have ended meanwhile, if the other build crashed.
  process.send(journal, () => {});
});
