const FakeTimers = require('@sinonjs/fake-timers');
const { asyncQueue } = require('./async-queue');

async function timers(items) {
  const clock = FakeTimers.install({ toFake: ['setTimeout', 'Date'], loopLimit: Infinity });
  const result = asyncQueue(items);
  await clock.runAllAsync();
  clock.uninstall();
  return result;
}

module.exports = { timers };
