const { figure, measure, median, printTable, run } = require('../measure');

const COMMANDS = {
  'Node alone': ['-e', ''],
  "require('seedloop')": ['-e', "require('seedloop')"],
  "import 'seedloop'": ['--input-type=module', '-e', "import 'seedloop'"],
  'seedloop --help': ['dist/cli/main.js', '--help'],
};

function timeCommand(args) {
  const start = performance.now();
  run(process.execPath, args);
  return performance.now() - start;
}

/** What it costs to begin: a process, and one short run. */
module.exports = (repeats) => {
  const rounds = Array.from({ length: 5 * repeats }, () =>
    Object.values(COMMANDS).map(timeCommand),
  );
  const times = Object.keys(COMMANDS).map((name, i) => [
    name,
    median(rounds.map((round) => round[i])),
  ]);
  const rows = times.map(([name, ms]) => [name, figure(ms), figure(ms / times[0][1])]);
  printTable('Starting a process', [['Command', 'ms', 'Times Node alone'], ...rows]);

  const ways = Object.entries({ EventLoop: 200_000, explore: 50_000, simulate: 5000 });
  const jobs = ways.map(([variant, size]) => ({
    engine: 'seedloop',
    model: 'shortRuns',
    variant,
    size,
    theory: 2,
    tolerance: 0,
  }));
  const costs = measure(jobs, repeats).map(({ variant, ms, size }) => [
    variant,
    figure((1000 * ms) / size),
  ]);
  printTable('Starting one short run', [['By', 'µs per run'], ...costs]);
};
