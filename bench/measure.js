const { spawnSync } = require('node:child_process');
const path = require('node:path');

/** Debian's own Python, which is the one that finds Debian's SimPy. */
const PYTHON = process.env.SEEDLOOP_PYTHON ?? '/usr/bin/python3';

const hasSimPy = () => spawnSync(PYTHON, ['-c', 'import simpy']).status === 0;

/** Runs a command to its end, and returns its stdout. It must succeed. */
function run(command, args) {
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd: path.join(__dirname, '..'),
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stderr}`);
  return stdout;
}

/** Times one model in a fresh process. `jest` is seedloop again, inside Jest's sandbox. */
function once({ engine, model, size, variant = '' }) {
  const launchers = {
    simpy: [PYTHON, 'bench/models/simpy_models.py'],
    jest: [process.execPath, 'bench/in-jest.js'],
  };
  const [command, ...args] = launchers[engine] ?? [
    process.execPath,
    '--expose-gc',
    'bench/child.js',
    engine,
  ];
  return JSON.parse(run(command, [...args, model, String(size), variant]));
}

const median = (numbers) => [...numbers].sort((a, b) => a - b)[numbers.length >> 1];

/**
 * Times each job `repeats` times, taking turns so that a slow spell of the machine hits all alike.
 * Gives the medians. A job whose value is not within `tolerance` of its `theory` is an error.
 */
function measure(jobs, repeats) {
  const rounds = Array.from({ length: repeats }, () => jobs.map(once));
  return jobs.map((job, i) => {
    const results = rounds.map((round) => round[i]);
    const { engine, model, theory, tolerance = 0.08 } = job;
    for (const { value } of theory === undefined ? [] : results) {
      if (!(Math.abs(value / theory - 1) <= tolerance))
        throw new Error(`${engine} gave ${value} for ${model}; theory says ${theory}`);
    }
    const middle = (key) => median(results.map((result) => result[key]));
    return { ...job, ms: middle('ms'), megabytes: middle('megabytes'), value: middle('value') };
  });
}

/** Prints a Markdown table, ready for the manual. */
function printTable(title, rows) {
  const cells = rows.map((row) => row.map(String));
  const widths = cells[0].map((_, column) =>
    Math.max(3, ...cells.map((row) => row[column].length)),
  );
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`\n${title}\n\n${[cells[0], rule, ...cells.slice(1)].map(line).join('\n')}`);
}

/** Three significant digits, or a whole number. */
const figure = (number) =>
  (number >= 1000 ? Math.round(number) : Number(number.toPrecision(3))).toLocaleString('en-US', {
    maximumFractionDigits: 6,
  });

module.exports = { figure, hasSimPy, measure, median, printTable, run };
