const alea = require('seedrandom/lib/alea');

/** Seeded exponential numbers for the models that have no engine to ask. */
function exponentials() {
  const next = alea('benchmark');
  return (mean) => -mean * Math.log(1 - next());
}

module.exports = { exponentials };
