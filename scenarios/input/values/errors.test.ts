import { didYouMean, nearest, quote } from './errors';

const names = ['producers', 'consumers', 'capacity', 'whenFull'];

test.each([
  ['consumer', 'consumers'],
  ['WHENFULL', 'whenFull'],
  ['capcity', 'capacity'],
  ['cap', 'capacity'],
  ['zebra', undefined],
])('the nearest name to %s is %s', (typed, meant) => {
  expect(nearest(typed, names)).toBe(meant);
});

test('the names are listed when none is close', () => {
  expect(didYouMean('blok', ['block', 'drop'])).toBe('Did you mean "block"?');
  expect(didYouMean('wait', ['block', 'drop'])).toBe('Choose from "block", "drop".');
});

test('quoted text is short and cannot steer a terminal', () => {
  expect(quote('a\x1b[2J\n')).toBe('"a\\u001b[2J\\u000a"');
  expect(quote('x'.repeat(1000))).toHaveLength(65);
});
