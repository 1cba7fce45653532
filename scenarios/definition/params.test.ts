import fc from 'fast-check';
import { parseAssignments, parseVariations, splitAssignment } from '../experiments/assignments';
import { InputError } from '../input/values/errors';
import { parseParam, resolveParams } from './params';
import { defineScenario } from './scenario';

const { params: specs } = defineScenario({
  params: {
    count: { type: 'integer', default: 1, min: 0, max: 5000 },
    share: { type: 'number', default: 0.5, above: 0, max: 1 },
    delay: { type: 'duration', default: 10 },
    mode: { type: 'choice', choices: ['block', 'drop'], default: 'block' },
    offset: 0,
    fair: true,
    label: 'x',
  },
  *run() {},
});

const split = (flag: string, texts: string[]) =>
  texts.map((text) => splitAssignment(flag, text, 'name=value'));
const set = (texts: string[]) => parseAssignments(specs, split('--set', texts));
const vary = (texts: string[]) => parseVariations(specs, split('--vary', texts));

describe('--set', () => {
  test.each([
    ['count=4', 4],
    ['count=1e3', 1000],
    ['count= 1_000 ', 1000],
    ['offset=-0', 0],
    ['offset=-2.5', -2.5],
    ['delay=1.1s', 1100],
    ['mode=DROP', 'drop'],
    ['fair=no', false],
    ['label=a=b', 'a=b'],
    ['label=007', '007'],
  ])('%s gives %p', (text, value) => {
    expect(Object.values(set([text]))).toEqual([value]);
  });

  test.each([
    ['count', '--set takes name=value'],
    ['cuont=1', 'There is no parameter "cuont". Did you mean "count"?'],
    ['__proto__=1', 'There is no parameter "__proto__"'],
    ['toString=1', 'There is no parameter "toString"'],
    ['count=', 'count must be a whole number from 0 to 5000, not "".'],
    ['count=1.5', 'must be a whole number'],
    ['count=0x10', 'must be a whole number'],
    ['count=1,000', 'must be a whole number'],
    ['share=0', 'share must be a number, above 0, at most 1, not "0".'],
    ['offset=1e999', 'offset must be a number'],
    ['offset=NaN', 'offset must be a number'],
    ['delay=-1', 'delay: "-1" is not a duration'],
    ['mode=dorp', 'mode must be one of block, drop, not "dorp". Did you mean "drop"?'],
    ['fair=maybe', 'fair must be true or false'],
  ])('%s is refused', (text, message) => {
    expect(() => set([text])).toThrow(message);
  });
});

describe('--vary', () => {
  test.each([
    ['count=1..4', [1, 2, 3, 4]],
    ['count=3..1', [3, 2, 1]],
    ['count=0..10:4,50', [0, 4, 8, 50]],
    ['share=0.1..0.3:0.1', [0.1, 0.2, 0.3]],
    ['offset=0.3..-0.1:0.1', [0.3, 0.2, 0.1, 0, -0.1]],
    ['delay=1s..2s:500ms', [1000, 1500, 2000]],
    ['mode=block,drop', ['block', 'drop']],
    ['label=a..b', ['a..b']],
  ])('%s gives %p', (text, values) => {
    expect(Object.values(vary([text]))).toEqual([values]);
  });

  test.each([
    [['count=1..'], 'not ""'],
    [['count=1...3'], 'should look like 1..8'],
    [['count=1..3:0'], 'The step of count must be a whole number, above 0'],
    [['share=0.1..0.9'], 'needs a step'],
    [['offset=0..1e300'], 'has over 1000 values'],
    [['count=1', 'count=2'], 'count is varied twice'],
  ])('%p is refused', (texts, message) => {
    expect(() => vary(texts)).toThrow(message);
  });
});

describe('any text gives valid values or a clear error', () => {
  const piece = fc.oneof(
    fc.constantFrom(...'.. .. , : = - . e _ s ms 0 1 7 1e308 5e-324 true drop \x1b'.split(' ')),
    fc.integer({ min: -20, max: 20 }).map(String),
    fc.double().map(String),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const value = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const number = fc.oneof(fc.integer({ min: -9, max: 99 }), fc.double());
  const range = fc.tuple(number, number, number).map(([from, to, by]) => `${from}..${to}:${by}`);
  const name = fc.constantFrom(...Object.keys(specs));
  const text = fc.oneof(
    value,
    fc.tuple(name, fc.oneof(value, range)).map((pair) => pair.join('=')),
  );

  test.each([set, vary])('%p', (parse) => {
    let accepted = 0;
    fc.assert(
      fc.property(text, (typed) => {
        let parsed;
        try {
          parsed = parse([typed]);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
          expect((error as Error).message).toMatch(/^\P{Cc}{10,400}$/u);
          return;
        }
        accepted++;
        // The command that repeats a failure relies on each value reading back from its own text.
        for (const [key, values] of Object.entries(parsed)) {
          const read = [values].flat().map((each) => parseParam(key, specs[key], String(each)));
          expect(read).toEqual([values].flat());
        }
      }),
      { seed: 1, numRuns: 4000 },
    );
    expect(accepted).toBeGreaterThan(200);
  });
});

test('parameters come in the order of the scenario, with defaults for the rest', () => {
  const params = resolveParams(specs, { label: 'y', count: 2, delay: undefined });
  expect(Object.entries(params).slice(0, 3).flat()).toEqual([
    'count',
    2,
    'share',
    0.5,
    'delay',
    10,
  ]);
  expect(() => resolveParams(specs, { label: null })).toThrow('label must be text, not null');
});

test.each([
  [{ parms: {}, *run() {} }, 'no setting "parms". Did you mean "params"?'],
  [{}, 'A scenario needs a body'],
  [{ params: { a: { type: 'int', default: 1 } }, *run() {} }, 'Did you mean "integer"?'],
  [{ params: { a: { type: 'integer' } }, *run() {} }, '"a" needs a default'],
  [{ params: { a: { default: 1, minimum: 0 } }, *run() {} }, 'Did you mean "min"?'],
  [{ params: { a: { default: 1, min: 2 } }, *run() {} }, 'The default of a must be'],
  [{ params: { a: { type: 'choice', default: 'x' } }, *run() {} }, 'needs its choices'],
])('a mistaken definition is refused: %j', (definition, message) => {
  expect(() => defineScenario(definition as never)).toThrow(message);
});
