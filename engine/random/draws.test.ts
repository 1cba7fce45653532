import alea from 'seedrandom/lib/alea';
import { log } from './math';
import { Draws } from './draws';
import { scramble } from './seed';

test.each([1, 2, 7, 100])('drawing ahead changes no number, with a logarithm in %i', (period) => {
  const draws = new Draws('key');
  const plain = alea(scramble('key'));
  const turns = Array.from({ length: 5000 }, (_, i) => i % period === 0);
  expect(turns.map((logged) => (logged ? draws.nextLog() : draws.next()))).toEqual(
    turns.map((logged) => (logged ? log(1 - plain()) : plain())),
  );
});
