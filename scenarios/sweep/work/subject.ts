import type { Scenario } from '../../definition';
import { canReadAgain, InputError, nameOf } from '../../input';
import { absoluteRef, filesOf, loadScenario, type ScenarioRef } from '../../loading';
import { identify, type Identity } from './identity';

/** What a thread is told when it starts. */
export interface ThreadData {
  ref: ScenarioRef;
  /** What the scenario's digest must be. Its files may have been edited since the sweep began. */
  digest: string;
}

/** A loaded scenario, and how another thread or machine can know that it has the same one. */
export class Subject {
  /** An input that can be read only once, if there is one. Such a scenario cannot leave this thread. */
  readonly pipe: string | undefined;
  #identity: Promise<Identity> | undefined;

  constructor(
    readonly ref: ScenarioRef,
    readonly scenario: Scenario,
  ) {
    this.pipe = filesOf(ref, scenario).find((path) => !canReadAgain(path));
  }

  /** Worked out when it is first needed, and the same from then on. */
  async identity(): Promise<Identity> {
    if (this.pipe === undefined) return (this.#identity ??= identify(this.ref, this.scenario));
    throw new InputError(
      `A sweep has to read ${nameOf(this.pipe)} more than once. Save it as a file first.`,
    );
  }

  async threadData(): Promise<ThreadData> {
    return { ref: absoluteRef(this.ref), digest: (await this.identity()).digest };
  }
}

/** The scenario that a caller has named, in a form that threads can load. */
export async function loadSubject(source: unknown): Promise<Subject> {
  if (typeof source === 'string') return new Subject({ source }, await loadScenario({ source }));
  throw new TypeError(
    'A scenario cannot be sent to a thread. Give the path of the module that exports it.',
  );
}
