// Saying what was understood of a log. No path is named, so the same log reads alike from a pipe.
import type { Column } from '../syntax/names';
import type { LogTable, Values } from '../table/log-table';
import type { Plan, SkipReason } from '../table/plan';
import { quote } from '../values/errors';

/** How many rows were not used, for each reason. */
export type Skipped = Partial<Record<SkipReason, number>>;

const REASONS: Record<SkipReason, string> = {
  noRequest: 'with no request',
  unreadable: 'that could not be read',
  where: 'not chosen by --where',
  noService: 'with no service time',
  noCount: 'with no count',
};

/** "1 row", or "1,200 rows". */
export function counted(count: number, thing: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ',');
  return `${digits} ${thing}${count === 1 ? '' : 's'}`;
}

/** A sentence on the rows that were not used, or none. */
export function describeSkipped(...files: Skipped[]): string {
  const parts = Object.entries(REASONS).flatMap(([reason, words]) => {
    const count = files.reduce((sum, file) => sum + (file[reason as SkipReason] ?? 0), 0);
    return count > 0 ? `${counted(count, 'row')} ${words}` : [];
  });
  return parts.length > 0 ? `Skipped ${parts.join(', ')}.` : '';
}

/** Which columns were used, and how. */
export function describeColumns(
  names: string[],
  plan: Plan,
  { timeUnit, serviceUnit, isServiceBare }: LogTable,
  { times, services, durations, counts }: Values,
): string {
  const name = (column?: Column): string => quote(names[column!.index]);
  const time = `${name(plan.time)}${times.isNumber ? ` in ${timeUnit ?? 'ms'}` : ''}`;
  const end = `times are ${time}, at the end of each`;
  const parts = [
    durations
      ? `${end} request, less ${name(plan.duration)}`
      : counts && plan.marks === 'end'
        ? `${end} interval`
        : `times are ${time}`,
    counts && `${counts.per ? 'rates' : 'counts'} are ${name(plan.count)}`,
    services
      ? `services are ${name(plan.service)}${isServiceBare ? ` in ${serviceUnit ?? 'ms'}` : ''}`
      : 'no service times',
  ];
  return parts.filter(Boolean).join('; ');
}
