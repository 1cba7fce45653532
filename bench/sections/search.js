const seedloop = require('seedloop');
const { meanRunsToFailure, needle, programs } = require('../fixtures/schedule-bugs');
const { figure, printTable } = require('../measure');

const STRATEGIES = ['mix', 'uniform', 'pct', 'pos', 'hold-back'];
const RUNS = 2000;

/** How soon each strategy finds each bug, and how fast the default one runs. */
module.exports = async () => {
  const rows = [];
  for (const [name, program] of Object.entries({ ...programs, needle50: needle(50, 40) })) {
    const row = [name];
    for (const strategy of STRATEGIES) {
      const mean = await meanRunsToFailure(seedloop, program(seedloop), { strategy, runs: RUNS });
      row.push(mean === Infinity ? 'missed' : figure(mean));
    }
    const start = performance.now();
    await seedloop.explore(program(seedloop, { fixed: true }), { seed: 0, runs: RUNS });
    rows.push([...row, figure((1000 * RUNS) / (performance.now() - start))]);
  }
  const title = `Executions to the first failure, mean of ten searches (missed: one passed ${RUNS} runs)`;
  printTable(title, [['Program', ...STRATEGIES, 'Runs per second (mix)'], ...rows]);
};
