const { exponentials } = require('./exponentials');

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * M/M/1 at load 0.9 in ordinary async code, which knows nothing of any engine. Service takes 1000 ms
 * on average, so that whole milliseconds hardly matter. Returns the mean seconds in the system.
 */
async function asyncQueue(items) {
  const exponential = exponentials();
  const queue = [];
  let wake = null;
  let total = 0;

  async function producer() {
    for (let i = 0; i < items; i++) {
      await sleep(Math.ceil(exponential(1000 / 0.9)));
      queue.push(Date.now());
      wake?.();
      wake = null;
    }
  }

  async function consumer() {
    for (let i = 0; i < items; i++) {
      if (queue.length === 0) await new Promise((resolve) => (wake = resolve));
      const arrived = queue.shift();
      await sleep(Math.ceil(exponential(1000)));
      total += Date.now() - arrived;
    }
  }

  await Promise.all([producer(), consumer()]);
  return total / items / 1000;
}

module.exports = { asyncQueue };
