import type { Failure } from './errors';
import type { Kernel } from './kernel';
import type { Task } from './task';
import { printable, showTable } from './text';
import type { Wait } from './wait';

const MOST_TASKS = 50;
const MOST_HOLDERS = 5;
const MOST_SITES = 8;

/** A function that names a task, adding its id where several of `tasks` share the name. */
export function distinctNames(
  tasks: Iterable<{ id: number; name: string }>,
): (task: { id: number; name: string }) => string {
  const ids = new Map<string, number | 'shared'>();
  for (const { id, name } of tasks) ids.set(name, (ids.get(name) ?? id) === id ? id : 'shared');
  return ({ id, name }) => (ids.get(name) === 'shared' ? `${name}#${id}` : name);
}

function waitsOf(task: Task): Wait[] {
  const waits = [task.fiber, ...(task.sideWaits ?? [])];
  return waits.flatMap(({ wait }) => (wait === null ? [] : [wait]));
}

/** A table of the tasks that have not ended: what each holds, what it waits for, and where. */
function describeTasks(kernel: Kernel): string {
  const all = kernel.tasks.toArray();
  // Those that the run is waiting for come first, in case the list is cut.
  const shown = [...all.filter((task) => !task.daemon), ...all.filter((task) => task.daemon)].slice(
    0,
    MOST_TASKS,
  );
  const holdings = shown.flatMap(waitsOf).flatMap((wait) => wait.holders());
  const nameOf = distinctNames([...shown, ...holdings.map(([, holder]) => holder)]);

  function describeWait(wait: Wait): string {
    const holders = [...new Set(wait.holders().map(([, holder]) => holder))];
    const names = holders
      .slice(0, MOST_HOLDERS)
      .map((task) => nameOf(task) + (task.done ? ', which has ended' : ''));
    if (holders.length > MOST_HOLDERS) names.push(`${holders.length - MOST_HOLDERS} more`);
    return `waits for ${wait.wants}${names.length > 0 ? ` (held by ${names.join(' and ')})` : ''}`;
  }

  const rows = shown.flatMap((task) => {
    const name = nameOf(task) + (task.daemon ? ' (daemon)' : '');
    const held = new Set(holdings.filter(([, holder]) => holder === task).map(([what]) => what));
    const holds = held.size > 0 ? `holds ${[...held].join(', ')}, ` : '';
    const waits = waitsOf(task).slice(0, MOST_TASKS);
    if (waits.length > 0) {
      return waits.map((wait) => [
        name,
        holds + describeWait(wait),
        kernel.locator?.site(wait.origin) ?? '',
      ]);
    }
    const { started, isAsync } = task.fiber;
    return [
      [
        name,
        holds + (!started ? 'has not started' : isAsync ? 'waits for a promise' : 'is running'),
        kernel.locator?.promiseSites?.(task).slice(-MOST_SITES).join(', ') ?? '',
      ],
    ];
  });
  const more = all.length > shown.length ? `\n  and ${all.length - shown.length} more tasks` : '';
  return showTable(rows) + more;
}

/** The failure of a run in which tasks are waiting and nothing is left to wake them. */
export function deadlock(kernel: Kernel, hints: string[] = []): Failure {
  const advice = [...hints.map(printable), ...kernel.overlooked.takeWarnings()];
  const contested = kernel.tasks
    .toArray()
    .slice(0, MOST_TASKS)
    .flatMap(waitsOf)
    .flatMap((wait) => wait.holders());
  const gist = contested.map(([what]) => what).join(' ');
  return { kind: 'deadlock', gist, text: [describeTasks(kernel), ...advice].join('\n\n') };
}
