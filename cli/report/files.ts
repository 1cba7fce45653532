import { printable } from '../../engine/base/text';
import { SimulationError, type Tracer } from '../../engine/loop';
import type { Scenario } from '../../scenarios/definition';
import type { Recording } from '../../scenarios/flow';
import { Spool } from '../../scenarios/input';
import type { Results, RunOptions } from '../../scenarios/running';
import type { Flags } from '../flags';
import { writeOutputFile, type Channel } from '../terminal';
import { both } from './flow/both';
import { FlowHistory } from './flow/history';
import { ItemTable } from './flow/items';
import { loadAssets } from './html/assets';
import { renderPage, type Page } from './html/document';
import { replayPage, type Verdict } from './html/replay-page';
import { resultsPage } from './html/results-page';
import type { TimelineSource } from './html/timeline-section';
import { ChromeTrace } from './timeline/chrome-trace';
import { TimelineRecorder } from './timeline/recorder';
import { Skimmer } from './timeline/skimmer';
import { SpanBuilder } from './timeline/spans';
import { clip } from './wording/clip';

/** How many settings of a comparison have their flow on its page. Each costs a run. */
const MAX_FLOWS = 8;

/** The files of `--report`, `--chrome-trace` and `--items`. They watch one run, and are then written. */
export class ReportFiles {
  readonly #flags: Flags;
  readonly #scenario: Scenario;
  readonly #log: Channel;
  readonly #recorder = new TimelineRecorder();
  readonly #spool = new Spool();
  readonly #chromeTrace: ChromeTrace | undefined;
  readonly #spans: SpanBuilder;
  #skimmer: Skimmer | undefined;
  /** Of the first run of each setting. */
  readonly #histories: FlowHistory[] = [];
  readonly #items = new Spool();
  #hasItems = false;

  constructor(flags: Flags, scenario: Scenario, log: Channel) {
    this.#flags = flags;
    this.#scenario = scenario;
    this.#log = log;
    if (flags.chromeTrace !== undefined) {
      this.#chromeTrace = new ChromeTrace(clip(scenario.name), (text) => this.#spool.write(text));
    }
    this.#spans = new SpanBuilder((span) => {
      if (flags.report !== undefined) this.#recorder.add(span);
      this.#chromeTrace?.add(span);
    });
  }

  /** The `trace` option for the run to show. It passes each event on to `other`. */
  tracer(other?: Tracer): Tracer {
    return (event) => {
      this.#spans.add(event);
      other?.(event);
    };
  }

  /** The options with which `seedloop run` makes the run to show. They pass each event on to `other`. */
  watching(warmup = 0, other?: Tracer): Pick<RunOptions, 'trace' | 'recording'> {
    const { report, chromeTrace, items } = this.#flags;
    const table: Recording = (clock, shape) => {
      this.#hasItems = true;
      return new ItemTable(clock, shape, warmup, (text) => this.#items.write(text));
    };
    const recording = both(this.following(0, warmup), items === undefined ? undefined : table);
    if (report === undefined && chromeTrace === undefined) return { trace: other, recording };
    if (other !== undefined || chromeTrace !== undefined)
      return { trace: this.tracer(other), recording };
    this.#skimmer = new Skimmer(this.#spans, this.#recorder);
    return { trace: this.#skimmer.tracer, recording };
  }

  /** The `recording` for the first run of a setting, if the page is to show its flow. */
  following(setting: number, warmup = 0): Recording | undefined {
    const isShown =
      this.#flags.report !== undefined && this.#scenario.followsItems && setting < MAX_FLOWS;
    return isShown
      ? (clock, shape) => (this.#histories[setting] = new FlowHistory(clock, shape, warmup))
      : undefined;
  }

  /** Watches a run that was first made unwatched, and whose failure is therefore no news. */
  async watchAgain(run: (trace: Tracer) => Promise<unknown>): Promise<void> {
    try {
      await run(this.tracer());
    } catch (error) {
      if (!(error instanceof SimulationError)) throw error;
    }
  }

  /** Writes the files for the results of `seedloop run`, whose first run was watched. */
  writeResults(results: Results, warmup = 0): void {
    this.#write(false, undefined, (timeline) =>
      resultsPage(this.#scenario, results, warmup, timeline, this.#histories),
    );
  }

  /** Writes the files for the run that was watched, which ended at `time`. */
  writeVerdict(verdict: Verdict, time: number): void {
    this.#write(verdict.failed, time, (timeline) => replayPage(this.#scenario, verdict, timeline));
  }

  #write(failed: boolean, time: number | undefined, page: (of: TimelineSource) => Page): void {
    const { report, chromeTrace, items } = this.#flags;
    this.#skimmer?.finish();
    this.#spans.finish(time);
    if (report !== undefined) {
      const timeline = { recorder: this.#recorder, end: this.#spans.reached, failed };
      writeOutputFile(report, renderPage(page(timeline), loadAssets()));
      this.#log.write(`Wrote ${printable(report)}\n`);
    }
    if (chromeTrace !== undefined) {
      this.#chromeTrace?.finish();
      writeOutputFile(chromeTrace, this.#spool.drain());
      this.#log.write(`Wrote ${printable(chromeTrace)}\n`);
    }
    // A run that was stopped in a thread is not made again, and an earlier file is worth more than none.
    if (items !== undefined && this.#hasItems) {
      writeOutputFile(items, this.#items.drain());
      const note = failed ? ', with only the items that met their fate before the failure' : '';
      this.#log.write(`Wrote ${printable(items)}${note}\n`);
    }
  }
}
