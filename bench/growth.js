// How often a queue is reported as still growing. It counts, and times nothing: node bench/growth.js
const { runScenario } = require('seedloop');
const { figure, printTable } = require('./measure');

const LOADS = [0.9, 1.05, 1.1, 1.2, 1.5, 2];
const SEEDS = 400;

/** The share of seeds in which M/M/1 at this load is said to grow. Items come every 10 ms. */
async function shareGrowing(items, load) {
  let growing = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const params = { items, service: 10 * load };
    growing += (await runScenario('producer-consumer', { seed, params })).queues[0].growing;
  }
  return `${figure((100 * growing) / SEEDS)}%`;
}

async function main() {
  const rows = [['Items', ...LOADS.map((load) => `Load ${load}`)]];
  for (const items of [100, 1000, 10_000]) {
    const row = [figure(items)];
    for (const load of LOADS) row.push(await shareGrowing(items, load));
    rows.push(row);
  }
  printTable(`Seeds, of ${SEEDS}, in which the queue is still growing`, rows);
}

main();
