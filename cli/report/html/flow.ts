import type { Flow, Limit } from '../../../scenarios/flow';
import { bottleneckOf, highest } from '../flow/bottleneck';
import type { FlowHistory, Place } from '../flow/history';
import { clip } from '../wording/clip';
import { counted, scaleOf, showNumber, showPercent } from '../wording/numbers';
import { diagram, type Arrow, type Box } from './diagram';
import { html, type Content } from './markup';
import type { SettingResult } from './metrics';

/** A drawing of more than this cannot be read, and takes long to lay out. */
const MAX_BOXES = 60;
const MAX_ARROWS = 150;
const MAX_LABEL = 24;

/** What the ends of a journey are called. */
export const END_LABELS: Record<string, string> = {
  timedOut: 'timed out',
  late: 'served too late',
};

function loadLines(limit: Limit | undefined, word: string): string[] {
  if (limit === undefined) return [];
  const { load, peak } = limit;
  return [`${showPercent(load)} ${word}`, ...(peak ? [`peak ${showPercent(peak.load)}`] : [])];
}

/** Makes the boxes of one run's flow. */
class Boxes {
  readonly #bottleneck: Limit | undefined;

  constructor(
    private readonly result: SettingResult,
    private readonly flow: Flow,
  ) {
    this.#bottleneck = bottleneckOf(result)?.limit;
  }

  of({ kind, name, index }: Place): Box {
    if (kind === 'stage') return this.#stage(index);
    if (kind === 'queue') return this.#queue(name);
    if (kind !== 'fate') return { look: kind, lines: [clip(name, MAX_LABEL)] };
    return { look: name === 'completed' ? 'end' : 'end lost', lines: [END_LABELS[name] ?? name] };
  }

  pool(name: string): Box {
    const limit = this.#limit('pool', name);
    return this.#box('pool', name, loadLines(limit, limit?.assumes ? 'of capacity' : 'used'), [
      limit,
    ]);
  }

  #stage(index: number): Box {
    const {
      name,
      consumers: [least, most],
    } = this.flow.stages[index];
    const [own, rate] = [this.#limit('stage', name), this.#limit('rateLimit', name)];
    const staff = `${least < most ? `${showNumber(least)} to ` : ''}${counted(most, 'consumer')}`;
    const lines = [
      staff,
      ...loadLines(own, own?.assumes ? 'of capacity' : 'busy'),
      ...loadLines(rate, 'of rate limit'),
    ];
    return this.#box('stage', name, lines, [own, rate]);
  }

  #queue(name: string): Box {
    const { series = [] } = this.result.queues.find((queue) => queue.name === name) ?? {};
    const partition = this.#limit('partition', name);
    const peak = `up to ${showNumber(Math.max(0, ...series.map(({ max }) => max)))}`;
    return this.#box(
      'queue',
      name,
      [peak, ...loadLines(partition, 'in top partition')],
      [partition],
    );
  }

  #box(look: string, name: string, lines: string[], given: (Limit | undefined)[]): Box {
    const limits = given
      .filter((limit) => limit !== undefined)
      .sort((a, b) => highest(b) - highest(a));
    const isBottleneck = limits.some(
      ({ kind }) => kind === this.#bottleneck?.kind && name === this.#bottleneck.name,
    );
    return {
      look: isBottleneck ? `${look} bottleneck` : look,
      lines: [clip(name, MAX_LABEL), ...lines, ...(isBottleneck ? ['bottleneck'] : [])],
      load: limits[0]?.load,
    };
  }

  #limit(kind: Limit['kind'], name: string): Limit | undefined {
    return this.flow.limits.find((limit) => limit.kind === kind && limit.name === name);
  }
}

/** A diagram of where the items of one run went, how many a second, and how loaded each part was. */
export function flowFigure(result: SettingResult, history: FlowHistory): Content {
  if (result.flow === undefined) return undefined;
  const { places, slices, warmup } = history;
  const links = places.flatMap((from) =>
    Array.from(from.arrows, ([to, { count }]) => ({ from, to, count })),
  );
  if (places.length > MAX_BOXES || links.length > MAX_ARROWS) {
    return html`<p class="thinned">
      Thinned: a flow of ${counted(places.length, 'part')} and ${counted(links.length, 'arrow')} is
      too large to draw.
    </p>`;
  }
  const maker = new Boxes(result, result.flow);
  const boxes = new Map<Place | string, Box>(places.map((place) => [place, maker.of(place)]));
  const span = slices.times.end - Math.max(warmup, slices.times.firstDue);
  const most = Math.max(0, ...links.map(({ count }) => count));
  const { factor, unit } = scaleOf('/ms', most / span);
  // A run that took no time has counts, but no rates.
  const show = (count: number): string =>
    span > 0
      ? showNumber(Number(((count / span) * factor).toPrecision(12))) + unit
      : showNumber(count);
  const arrows = links.flatMap(({ from, to, count }): Arrow[] => {
    if (from === to) boxes.get(to)!.lines.splice(2, 0, `${show(count)} retried`);
    const look = to.kind === 'fate' && to.name !== 'completed' ? 'lost' : '';
    return from === to
      ? []
      : [
          {
            from: boxes.get(from)!,
            to: boxes.get(to)!,
            look,
            label: show(count),
            weight: count / most,
          },
        ];
  });
  for (const { name, from, uses = [] } of result.flow.stages) {
    const [queue, stage] = [history.queues.get(from)!, history.stages.get(name)!];
    const to = boxes.get(stage)!;
    if (!queue.arrows.has(stage))
      arrows.push({ from: boxes.get(queue)!, to, look: '', label: '0', weight: 0 });
    for (const pool of uses) {
      if (!boxes.has(pool)) boxes.set(pool, maker.pool(pool));
      arrows.push({ from: boxes.get(pool)!, to, look: 'uses', label: '', weight: 0 });
    }
  }
  return diagram([...boxes.values()], arrows);
}
