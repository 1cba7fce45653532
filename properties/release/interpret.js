// Runs a program on a build of the library, through its public API alone.
const { act } = require('./actions');
const { Journal, SHRUNK } = require('./journal');
const { operation } = require('./operations');
const { strategyOf } = require('./strategies');
const { World } = require('./world');

/** The calls that drive a synchronous loop. */
const CALLS = {
  add: (w) => w.tasks.push(w.loop.addTask(w.body(w.program.main), { name: 'main' })),
  completeMain: (w) => w.loop.runUntilComplete(w.body(w.program.main)),
  completeBody: (w, x) => w.loop.runUntilComplete(w.body(x.body)),
  completeOperation: (w, x) => w.loop.runUntilComplete(operation(w, x.op)),
  complete: (w, x) => w.task(x.task) && w.loop.runUntilComplete(w.task(x.task)),
  run: (w) => w.loop.run(),
  until: (w, x) => w.loop.run({ until: w.loop.now + x.delay }),
  runOnce(w, x) {
    for (let i = 0; i < x.times && w.loop.runOnce(); i++) w.log('ran once');
  },
  act: (w, x) => act(w, x.action),
  close(w) {
    w.closing = true;
    w.loop.close();
  },
};

const nap = { do: 'wait', op: { op: 'sleep', delay: 1 }, caught: false };

/** What an error handler does once it has logged the error. */
const HANDLERS = {
  logs() {},
  throws(w) {
    throw w.error();
  },
  spawns: (w) => w.once('handler') && w.loop.addTask(() => w.log('made good')),
  remedies: (w) => w.body({ form: 'generator', steps: [nap] }),
  'remedies badly': (w) =>
    w.once('handler') && w.body({ form: 'steps', steps: [nap, { do: 'throw' }] }),
  promises: (w) => w.hosted && w.body({ form: 'async', steps: [nap] })(),
};

function presetOf(lib, { order, ...options }) {
  if (options.limit === undefined)
    return order === 'fifo' ? new lib.OrderedEventLoop(options) : new lib.EventLoop(options);
  const { limit, ...rest } = options;
  const Loop = order === 'fifo' ? lib.MixedEventLoop : lib.LimitedEventLoop;
  return new Loop({ ...rest, ...limit });
}

class Interpreter {
  /** That of the latest run. */
  world;

  constructor(lib, program) {
    Object.assign(this, { lib, program, journal: new Journal(lib) });
    if (program.handler !== undefined) {
      this.errorHandler = (error, task) => {
        this.world.log('handler', error, task);
        return HANDLERS[program.handler](this.world);
      };
    }
    this.trace = (event) => {
      this.journal.write('trace', event);
      if (event.step === program.tracerFailsAt && this.world?.once('tracer'))
        throw new Error('the tracer broke');
    };
  }

  loop(trace) {
    const { lib, program, errorHandler } = this;
    const options = { ...program.options, errorHandler, trace };
    const loop = program.preset ? presetOf(lib, options) : new lib.EventLoop(options);
    const world = (this.world = new World(lib, loop, program, this.journal));
    for (const call of program.calls) {
      try {
        world.log(call.call, CALLS[call.call](world, call), loop.fingerprint);
      } catch (error) {
        world.log(call.call, 'threw', error);
      }
    }
    world.logEnd();
  }

  /** The body for `simulate` and its kin, which makes a new world for each run. */
  get body() {
    const { lib, program, journal } = this;
    const begin = (loop) =>
      (this.world = new World(lib, loop, program, journal)).body(program.main)();
    const end = (value) => {
      const { ticks, loop } = this.world;
      const unlucky = () => (ticks + loop.fingerprint.charCodeAt(3)) % 4 === 0;
      if (program.fails === 'always' || (program.fails && unlucky())) throw new Error('wrong');
      return value;
    };
    if (program.main.form === 'async') return async (loop) => end(await begin(loop));
    return function* (loop) {
      return end(yield* begin(loop));
    };
  }

  /** Logs how a call ends, and returns the token of its failure, if it has one. */
  async outcome(name, start) {
    this.journal.write('==', name);
    let token;
    try {
      this.journal.write('gave', await start());
    } catch (error) {
      this.journal.write('threw', error);
      token = error?.token;
    }
    this.world?.logEnd();
    return token;
  }

  /**
   * Logs what a search ends with when it shrinks. Its tries are not logged, and the line for its
   * result is one that a later build may better.
   */
  async shrink(search) {
    const { lib, journal, body, errorHandler } = this;
    const logged = journal.lines.length;
    const found = await search().catch((error) => error);
    const again = await lib.replay(body, found.token, { errorHandler }).catch((error) => error);
    journal.lines.length = logged;
    journal.write('==', 'shrink');
    journal.write('found', found.kind, found.seed, found.runs);
    journal.write('replays', again.kind === found.kind, again.fingerprint === found.fingerprint);
    journal.write(SHRUNK, found.steps, 'steps:', found);
  }

  async run() {
    const { lib, program, journal, errorHandler, body } = this;
    const options = { ...program.options, errorHandler, env: false };
    let token;
    if (program.driver === 'explore') {
      const search = (more) => {
        const strategy = strategyOf(lib, program, journal);
        return lib.explore(body, { ...options, strategy, replayCommand: String, ...more });
      };
      token = await this.outcome('explore', () => search({ shrink: false }));
      if (token !== undefined && options.shrink) await this.shrink(search);
      if (token !== undefined && program.places)
        await this.outcome('regression', () => search({ regressions: [token], shrink: false }));
    } else {
      // The kernel takes short cuts when nothing watches it.
      for (const trace of [undefined, this.trace]) {
        const name = `${program.driver}, ${trace ? 'traced' : 'plain'}`;
        if (program.driver === 'simulate') {
          token = await this.outcome(name, () => lib.simulate(body, { ...options, trace }));
        } else {
          journal.write('==', name);
          this.loop(trace);
          // Whatever took a task for a promise hears of it now.
          await new Promise(setImmediate);
        }
      }
    }
    if (token !== undefined)
      await this.outcome('replay', () =>
        lib.replay(body, token, { errorHandler, trace: this.trace }),
      );
  }
}

/** Everything that can be seen of `program` when it runs on `lib`, as lines of text. */
async function interpret(lib, program) {
  const interpreter = new Interpreter(lib, program);
  const { warn } = console;
  console.warn = (...words) => {
    // The release did not warn of these two ways to test nothing.
    if (!/^seedloop: (nothing could vary|the body ended at t=0 with)/.test(words[0]))
      interpreter.journal.write('warning', ...words);
  };
  try {
    await interpreter.run();
  } finally {
    console.warn = warn;
  }
  return interpreter.journal.lines;
}

module.exports = { interpret };
