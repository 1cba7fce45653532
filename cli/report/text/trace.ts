import { printable, showTime } from '../../../engine/base/text';
import type { TraceEvent, Tracer } from '../../../engine/loop';
import { paint, widthOf, type Channel } from '../../terminal';

const MIN_WIDTH = 10;
const MAX_NAME_WIDTH = 32;

/** Prints each event as it happens, so that the log is there even if the run never ends. */
export function traceTo(channel: Channel): Tracer {
  // What is still to come is unknown, so a column widens when it has to.
  let timeWidth = MIN_WIDTH;
  let nameWidth = MIN_WIDTH;
  return ({ time, task, text, site, decisive }: TraceEvent) => {
    const when = `t=${showTime(time)}`;
    const name = printable(task);
    const taken = widthOf(name);
    timeWidth = Math.max(timeWidth, when.length);
    nameWidth = Math.min(Math.max(nameWidth, taken), MAX_NAME_WIDTH);
    const cells = [
      paint(channel, 'dim', when.padEnd(timeWidth)),
      name + ' '.repeat(Math.max(0, nameWidth - taken)),
      printable(text),
    ];
    if (site !== undefined) cells.push(paint(channel, 'dim', printable(site)));
    if (decisive) cells.push(paint(channel, 'yellow', '<- a choice that matters'));
    channel.write(`${cells.join('  ')}\n`);
  };
}
