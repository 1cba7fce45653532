const { figure, hasSimPy, measure, printTable } = require('../measure');
const { job } = require('../theory');

const NAMES = { simpy: 'SimPy', jest: 'seedloop inside Jest', plain: 'a plain loop, no engine' };

const PEERS = {
  mm1: ['simpy', 'simjs', 'plain', 'jest'],
  mm4: ['simpy', 'simjs', 'jest'],
  timers: ['fake-timers', 'jest'],
  sleepers: ['simpy'],
  timeouts: ['simpy'],
};

/** Each model beside the other engines that can run it. */
module.exports = (repeats) => {
  const withSimPy = hasSimPy();
  if (!withSimPy)
    console.log('Skipping SimPy, which is not installed: apt-get install python3-simpy3');
  // SimPy takes a minute over a million sleepers, so here there are a tenth as many.
  const rows = Object.entries(PEERS).flatMap(([model, peers]) => {
    const engines = ['seedloop', ...peers.filter((peer) => withSimPy || peer !== 'simpy')];
    const results = measure(
      engines.map((engine) => job(engine, model, model === 'sleepers' ? 0.1 : 1)),
      repeats,
    );
    return results.map(({ title, size, engine, ms, value, theory }, i) => [
      i === 0 ? `${title} (${figure(size)})` : '',
      NAMES[engine] ?? engine,
      figure(ms),
      figure(ms / results[0].ms),
      `${figure(value)} (${figure(theory)})`,
    ]);
  });
  printTable('Beside the peers', [
    ['Model', 'Engine', 'ms', 'Times seedloop', 'Result (theory)'],
    ...rows,
  ]);
};
