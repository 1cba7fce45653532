import { Chain } from '../../base/chain';
import type { Kernel } from '../../kernel/kernel';
import { Runnable } from '../../kernel/ready';
import type { Timer } from '../../kernel/timers';
import { hashText, type Seed } from '../../random/seed';
import type { Clock } from './clock';
import { newResource, outsideScope } from '../context/scope';
import { Callback } from './callback';
import { IntMap, type Keyed } from './int-map';
import type { TimerScope } from './timer-host';

const { trunc } = Math;

/** The most milliseconds that a timer of Node's can hold. */
export const LONGEST_DELAY = 2 ** 31 - 1;

/** A delay as Node reads it: whole milliseconds, and 1 for anything out of range. */
function toDelay(given: unknown): number {
  const delay = (given as number) * 1;
  if (delay >= 1 && delay <= LONGEST_DELAY) return trunc(delay);
  if (delay > LONGEST_DELAY) {
    const warning = `A delay of ${delay} ms is more than a timer can hold, so it is 1 ms.`;
    outsideScope(() => process.emitWarning(warning, 'TimeoutOverflowWarning'));
  }
  return 1;
}

/** What the virtual `setTimeout` and `setInterval` return. */
export class Timeout extends Callback<Timeout> {
  deadline = 0;
  /** The list that it is in, while it is pending. */
  list: DelayList | null = null;
  cleared = false;
  id: number | undefined = undefined;
  readonly delay: number;
  /** The function that set it, if that was not `setTimeout` or `setInterval`. */
  origin: string | undefined = undefined;

  constructor(
    scope: TimerScope,
    action: (...args: unknown[]) => void,
    delay: unknown,
    args: unknown[],
    readonly repeats: boolean,
  ) {
    super(scope, action, args);
    this.delay = toDelay(delay);
    this.refresh();
  }

  refresh(): this {
    const { host, task } = this.scope;
    if (this.cleared || host.isOver(task)) return this;
    if (this.deadline > 0 && !this.pending) this.takeContext();
    host.timeouts.set(this, host.clock.deadline(this.delay));
    return this;
  }

  close(): this {
    this.cleared = true;
    this.scope.host.timeouts.unset(this);
    return this;
  }

  describe(): string {
    return `${this.origin ?? (this.repeats ? 'setInterval' : 'setTimeout')}(${this.delay})`;
  }

  /** As in Node, a timer that has fired is set again in the async context of whoever does that. */
  private takeContext(): void {
    const context = newResource(this.scope);
    this.runInAsyncScope = context.runInAsyncScope.bind(context);
  }

  // The real `clearTimeout`, which a library may have saved, clears a timer by emptying this.
  get _onTimeout(): unknown {
    return this.cleared ? null : this.action;
  }

  set _onTimeout(action: unknown) {
    if (action === null) this.close();
  }

  /** Keeps the real `clearTimeout` from going on to Node's own lists. */
  get _destroyed(): boolean {
    return !this.pending;
  }

  [Symbol.toPrimitive](): number {
    return this.scope.host.timeouts.idOf(this);
  }

  [Symbol.dispose](): void {
    this.close();
  }
}

/**
 * The timeouts of one delay. Node keeps such a list too, which is why they fire in the order they
 * were set. Only the list is a candidate, so a search can reorder lists but never their members.
 */
class DelayList extends Runnable implements Timer, Keyed<DelayList> {
  declare id: number;
  /** The delay. */
  key = 0;
  /** Its number in the order in which the lists were begun. */
  serial = 0;
  slot = -1;
  sibling: DelayList | null = null;
  readonly members = new Chain<Timeout>();
  /** Whether it is ready or running. */
  due = false;
  /** Whether it may have been ready beside another, so that a strategy may know it. */
  shown = false;

  constructor(private readonly owner: Timeouts) {
    super(owner.kernel, 0);
  }

  /** Makes it the list of `delay`. It must be empty. */
  begin(delay: number, serial: number): this {
    // The id is the same in every run, so that a shrunk schedule still finds this list.
    this.id = -delay;
    this.key = delay;
    this.serial = serial;
    this.turn = 0;
    return this;
  }

  get name(): string {
    return `setTimeout(${this.key})`;
  }

  get position(): object | undefined {
    return this.members.first ?? undefined;
  }

  override get withdrawn(): boolean {
    return !((this.members.first?.deadline ?? Infinity) <= this.kernel.now);
  }

  fire(): void {
    this.owner.markDue(this, true);
    this.kernel.ready.add(this);
    if (this.kernel.ready.size > 1) this.shown = true;
  }

  run(): void {
    const { kernel, owner, members } = this;
    if (this.ticket !== kernel.ready.tickets) this.shown = true;
    if (!this.withdrawn) {
      this.turn++;
      owner.call(members.first as Timeout);
    }
    // Node goes on with the same list, so in plain order its next member comes next.
    if (members.first?.deadline === kernel.now && kernel.timers.next > kernel.now) {
      this.shown = true;
      return kernel.ready.add(this, true);
    }
    owner.markDue(this, false);
    owner.arm(this);
  }
}

/** The pending timeouts and intervals of one simulation. */
export class Timeouts {
  /** How many lists are ready to run. */
  due = 0;
  /** Called when no more are. */
  onDrained: () => void = () => {};
  lastRanAt = -1;
  private readonly lists = new IntMap<DelayList>();
  private byId: Map<number, Timeout> | undefined;
  private ids = 0;
  private listsBegun = 0;
  /**
   * An empty list that serves the next new delay. That saves making one, and the note that V8 makes
   * each time that an old object, such as the kernel's timers, is pointed at a new one.
   */
  private spare: DelayList | null = null;

  constructor(
    readonly kernel: Kernel,
    private readonly clock: Clock,
    private readonly seed: Seed,
  ) {}

  /** How many of the kernel's timers are ours. */
  get armed(): number {
    return this.lists.size - this.due;
  }

  /** Whether a timeout of the shortest delay is pending. */
  get hasShortest(): boolean {
    return this.lists.get(1) !== null;
  }

  get pending(): Timeout[] {
    if (this.lists.size === 0) return [];
    const all = this.inOrder().flatMap((list) => list.members.toArray());
    return all.sort((a, b) => a.deadline - b.deadline);
  }

  /** The timeout that is due first. */
  get first(): Timeout | undefined {
    const firsts = this.inOrder().flatMap(({ members }) => members.first ?? []);
    return firsts.sort((a, b) => a.deadline - b.deadline)[0];
  }

  firstOf(delay: number): Timeout | undefined {
    return this.lists.get(delay)?.members.first ?? undefined;
  }

  set(timeout: Timeout, deadline: number): void {
    if (timeout.pending) this.unset(timeout);
    const list = this.lists.get(timeout.delay) ?? this.beginList(timeout.delay);
    timeout.deadline = deadline;
    timeout.setPending(true);
    if (timeout.id !== undefined) this.byId?.set(timeout.id, timeout);
    timeout.list = list;
    list.members.push(timeout);
    if (list.members.size === 1 && !list.due) this.arm(list);
  }

  unset(timeout: Timeout): void {
    if (timeout.id !== undefined) this.byId?.delete(timeout.id);
    if (timeout.pending) this.unlink(timeout);
  }

  idOf(timeout: Timeout): number {
    // Far above Node's own ids, and apart from those of other seeds, which stale code may still hold.
    timeout.id ??= (1 + (hashText(String(this.seed), 3) >>> 12)) * 2 ** 32 + ++this.ids;
    if (!timeout.cleared) (this.byId ??= new Map()).set(timeout.id, timeout);
    return timeout.id;
  }

  find(id: number | string): Timeout | undefined {
    return this.byId?.get(Number(id));
  }

  call(timeout: Timeout): void {
    // An interval is timed from the start of its callback, but joins its list after it.
    const next = timeout.repeats ? this.kernel.after(timeout.delay) : 0;
    if (this.clock.drift > 0) this.clock.wake();
    this.unlink(timeout);
    timeout.call();
    this.lastRanAt = this.kernel.now;
    if (timeout.repeats && !timeout.cleared)
      this.set(timeout, this.clock.notBeforeOthers(next, timeout.delay));
    else if (!timeout.pending) this.unset(timeout);
  }

  markDue(list: DelayList, due: boolean): void {
    list.due = due;
    this.due += due ? 1 : -1;
    if (this.due === 0) this.onDrained();
  }

  /** Sets a list's timer for its first member, or drops the list if it has none. */
  arm(list: DelayList): void {
    const { kernel } = this;
    const { first } = list.members;
    if (first === null) return this.dropList(list);
    kernel.timers.add(list, first.deadline);
    if (first.deadline <= kernel.now) kernel.jumpTo(kernel.now);
  }

  private beginList(delay: number): DelayList {
    const list = (this.spare ?? new DelayList(this)).begin(delay, this.listsBegun++);
    this.spare = null;
    this.lists.add(list);
    return list;
  }

  private dropList(list: DelayList): void {
    this.lists.delete(list);
    if (list.shown === false) this.spare = list;
  }

  private inOrder(): DelayList[] {
    return this.lists.toArray().sort((a, b) => a.serial - b.serial);
  }

  private unlink(timeout: Timeout): void {
    const list = timeout.list as DelayList;
    timeout.list = null;
    const wasFirst = list.members.first === timeout;
    list.members.remove(timeout);
    timeout.setPending(false);
    if (!wasFirst || list.due) return;
    this.kernel.timers.remove(list);
    this.arm(list);
  }
}
