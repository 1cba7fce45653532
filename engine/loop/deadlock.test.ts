import { EventLoop, Lock, OrderedEventLoop, Queue, Semaphore, SimulationError } from 'seedloop';
import { thrownBy } from './fixtures/testing';

const reportOf = (loop: EventLoop): string => thrownBy(() => loop.run()).message;

describe('a deadlock', () => {
  test('names each task, what it holds, what it waits for and who holds that', () => {
    const loop = new OrderedEventLoop({ seed: 4 });
    const [ledger, journal] = ['ledger', 'journal'].map((name) => new Lock(loop, { name }));
    function* transfer(first: Lock, second: Lock) {
      yield* first.acquire();
      yield* loop.sleep(2);
      yield* second.acquire();
    }
    loop.addTask(transfer(ledger, journal), { name: 'forward' });
    loop.addTask(transfer(journal, ledger), { name: 'backward' });
    const error = thrownBy(() => loop.run());
    expect(error).toBeInstanceOf(SimulationError);
    expect(error).toMatchObject({
      kind: 'deadlock',
      seed: 4,
      time: 2,
      fingerprint: loop.fingerprint,
    });
    expect(error.message.split('\n')).toEqual([
      'Deadlock at t=2 (seed 4)',
      '',
      '  forward   holds ledger, waits for journal (held by backward)',
      '  backward  holds journal, waits for ledger (held by forward)',
    ]);
  });

  test('says when a holder has ended, and tells tasks of one name apart', () => {
    const loop = new OrderedEventLoop();
    const pool = new Semaphore(loop, 1, { name: 'pool' });
    for (let i = 0; i < 2; i++) loop.addTask(() => pool.acquire(), { name: 'user' });
    expect(reportOf(loop)).toContain('user#2  waits for pool (held by user#1, which has ended)');
  });

  test('shows every side of a race', () => {
    const loop = new EventLoop();
    const jobs = new Queue(loop, { name: 'jobs' });
    const idle = loop.addTask(() => loop.suspend(), { name: 'idle', daemon: true });
    loop.addTask(() => loop.race(jobs.get(), idle));
    expect(reportOf(loop)).toContain('waits for an item from jobs or idle');
  });

  test('is not caused by a daemon that waits', () => {
    const loop = new EventLoop();
    loop.addTask(() => new Queue(loop).get(), { daemon: true });
    loop.callSoon(1, () => {});
    expect(() => loop.run()).not.toThrow();
  });

  test('stays short with many tasks, and harmless with odd names', () => {
    const loop = new EventLoop();
    for (let i = 0; i < 1000; i++) loop.addTask(() => loop.suspend(), { name: `\x1b[2J${i}` });
    const report = reportOf(loop);
    expect(report).toContain('and 950 more tasks');
    expect(report).not.toContain('\x1b');
  });
});
