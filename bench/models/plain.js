const { exponentials } = require('./exponentials');

/** The floor: M/M/1 by Lindley's recurrence, with the same random numbers to draw and no engine. */
function mm1(items) {
  const exponential = exponentials();
  let inSystem = 0;
  let total = 0;
  for (let i = 0; i < items; i++) {
    inSystem = Math.max(0, inSystem - exponential(1 / 0.9)) + exponential(1);
    total += inSystem;
  }
  return total / items;
}

module.exports = { mm1 };
