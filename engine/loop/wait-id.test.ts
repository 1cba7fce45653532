import { OrderedEventLoop, type TraceEvent } from 'seedloop';

test('a trace pairs each wait with its resume, when a task has two open', () => {
  const events: TraceEvent[] = [];
  const loop = new OrderedEventLoop({ trace: (event) => events.push(event) });
  loop.runUntilComplete(function* () {
    yield* loop.withTimeout(
      loop.taskGroup(function* () {
        yield* loop.sleep(1);
      }),
      5,
    );
  });

  const ids = (kind: TraceEvent['kind']) =>
    events.filter((event) => event.kind === kind).map((event) => event.waitId);
  const [timeout] = ids('block');
  const [sleep] = ids('sleep');
  expect(sleep).not.toBe(timeout);
  expect([ids('resume').at(0), ids('resume').at(-1)]).toEqual([sleep, timeout]);
});
