import { setTimeout as sleep } from 'node:timers/promises';
import type { Finding } from '../command.js';
import { CheckerProcess } from './checker-process.js';
import type { Run } from './run.js';

/** Long enough for the steps of one save. A later change only costs a check whose result is dropped. */
const settlingTime = 15;

export interface CheckListener {
  /** The last findings may no longer hold. */
  onStale(): void;
  onFindings(findings: readonly Finding[]): void;
  /** Findings for changed code, while the application restarts. `onFindings` follows. */
  onEarlyFindings(findings: readonly Finding[]): void;
  onFailure(message: string): void;
}

/** Checks the templates after each change. One check runs at a time, and only the latest is reported. */
export class Checks {
  readonly #checker: CheckerProcess;
  readonly #listener: CheckListener;
  /** Files of which the checker has not been told yet. */
  readonly #changed = new Set<string>();
  #run: Run | undefined;
  #lastFacts: string | undefined;
  /** Whether only code has changed since the last facts were gathered. */
  #isOnlyCodeChanged = true;
  #isStopped = false;
  #isDue = false;
  #isBusy = false;

  constructor(location: string, listener: CheckListener) {
    this.#checker = new CheckerProcess(location);
    this.#listener = listener;
  }

  /** Sets the run of the application that is serving. While there is none, checks wait. */
  use(run: Run | undefined): void {
    this.#run = run;
    this.#schedule();
  }

  noteChange(path: string): void {
    this.#changed.add(path);
    if (!/\.[cm]?[jt]s$/.test(path)) this.#isOnlyCodeChanged = false;
    this.#schedule();
  }

  stop(): Promise<void> {
    this.#isStopped = true;
    this.#isDue = true;
    return this.#checker.stop();
  }

  #schedule(): void {
    this.#isDue = true;
    this.#listener.onStale();
    if (!this.#isBusy) void this.#work();
  }

  async #work(): Promise<void> {
    this.#isBusy = true;
    while (this.#isDue && !this.#isStopped) {
      await sleep(settlingTime);
      if (this.#isStopped) break;
      this.#isDue = false;
      await (this.#run ? this.#check(this.#run) : this.#prepare());
    }
    this.#isBusy = false;
  }

  async #check(run: Run): Promise<void> {
    try {
      const facts = await run.facts();
      if (facts === undefined || this.#isDue) return;
      this.#isOnlyCodeChanged = true;
      const findings = await this.#send(facts);
      if (!this.#isDue) this.#listener.onFindings(findings);
    } catch (error) {
      if (!this.#isDue) this.#listener.onFailure(error instanceof Error ? error.message : String(error));
    }
  }

  /** Checks the changed code while the application restarts. The last facts still have the templates as they are. */
  async #prepare(): Promise<void> {
    if (this.#lastFacts === undefined || this.#changed.size === 0) return;
    const findings = await this.#send(this.#lastFacts).catch(() => undefined);
    if (findings && this.#isOnlyCodeChanged && this.#changed.size === 0 && !this.#isStopped)
      this.#listener.onEarlyFindings(findings);
  }

  #send(facts: string): Promise<readonly Finding[]> {
    const changedFiles = [...this.#changed];
    this.#changed.clear();
    this.#lastFacts = facts;
    return this.#checker.check({ facts, changedFiles });
  }
}
