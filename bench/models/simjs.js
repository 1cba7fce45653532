// simjs exports nothing; it sets window.Sim.
globalThis.window = {};
require('simjs');
const { Entity, Facility, Random, Sim, Store } = globalThis.window.Sim;

/** Runs an entity whose `start` gets a way to repeat something at Poisson arrivals. */
function run(count, rate, start) {
  const random = new Random(1);
  class Model extends Entity {
    start() {
      const onArrival = start(this, random);
      let left = count;
      const arrive = () => {
        onArrival();
        if (--left > 0) this.setTimer(random.exponential(rate)).done(arrive);
      };
      this.setTimer(random.exponential(rate)).done(arrive);
    }
  }
  const sim = new Sim();
  sim.addEntity(Model);
  sim.simulate(Infinity);
}

function mm1(items) {
  const store = new Store(Number.MAX_SAFE_INTEGER);
  let total = 0;
  run(items, 0.9, (entity, random) => {
    let arrived;
    const finish = () => {
      total += entity.time() - arrived;
      entity.getStore(store).done(serve);
    };
    const serve = () => {
      arrived = entity.callbackMessage;
      entity.setTimer(random.exponential(1)).done(finish);
    };
    entity.getStore(store).done(serve);
    return () => entity.putStore(store, entity.time());
  });
  return total / items;
}

function mm4(customers) {
  const servers = new Facility('servers', Facility.FCFS, 4);
  let total = 0;
  run(customers, 3.2, (entity, random) => () => {
    const arrived = entity.time();
    entity
      .useFacility(servers, random.exponential(1))
      .done(() => (total += entity.time() - arrived));
  });
  return total / customers;
}

module.exports = { mm1, mm4 };
