import { Lock, Quantiles } from '../../primitives';
import { defineScenario } from '../definition';
import { addTasks, count, duration, Spells, taskCount } from './parts';

/**
 * Each meal begins at the same instant for all, so the seed decides who reaches which fork first.
 * If each gets the left one before any gets a second, nobody can go on.
 */
export const diningPhilosophers = defineScenario({
  name: 'dining-philosophers',
  description: 'Philosophers who each need two forks; deadlocks on some seeds',
  params: {
    philosophers: { ...taskCount(5, 'how many philosophers, and forks'), min: 2 },
    meals: count(3, 'how many meals they sit down to'),
    think: duration(10, 'the time before each meal'),
    eat: duration(5, 'the time to eat'),
    firstFork: {
      type: 'choice',
      choices: ['left', 'lowest'],
      default: 'left',
      description: 'which fork each takes first; the lowest-numbered never deadlocks',
    },
  },
  units: { hunger: 'ms' },

  *run(loop, { philosophers, meals, think, eat, firstFork }, { warmup, progress }) {
    const forks = Array.from(
      { length: philosophers },
      (_, seat) => new Lock(loop, { name: `fork-${seat + 1}` }),
    );
    const eaten = new Spells(loop, warmup);
    const hunger = new Quantiles();

    const seated = addTasks(
      loop,
      { name: 'philosopher', count: philosophers },
      function* (_, seat) {
        const places = [seat, (seat + 1) % philosophers];
        if (firstFork === 'lowest') places.sort((a, b) => a - b);
        const [first, second] = places.map((place) => forks[place]);
        for (let meal = 0; meal < meals; meal++) {
          // There is time between two meals for all to eat, even one after another.
          yield* loop.sleepUntil(think + meal * (think + philosophers * eat));
          const hungrySince = loop.now;
          yield* first.acquire();
          yield* second.acquire();
          if (hungrySince >= warmup) hunger.add(loop.now - hungrySince);
          yield* loop.sleep(eat);
          second.release();
          first.release();
          eaten.ended(eat);
          progress(meal, meals);
        }
      },
    );
    for (const philosopher of seated) yield* philosopher;

    return { eaten: eaten.count, hunger };
  },
});
