import { ForecourtError, type Services } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';

/** A function that checks one dependency. It fails by throwing, by returning `false` or by timing out. */
export type HealthCheck = () => unknown;

/** The result of a health probe, which is also the body of its response. */
export interface HealthReport {
  /** `ok` if every check passed, `failing` if a check failed, and `closing` while the app shuts down. */
  readonly status: 'ok' | 'failing' | 'closing';
  /** The result of each check, by name. */
  readonly checks: Readonly<Record<string, 'ok' | 'failing'>>;
}

interface Entry {
  readonly name: string;
  readonly check: HealthCheck;
  readonly liveness: boolean;
  running?: Promise<boolean>;
  isFailing?: boolean;
}

const closing: HealthReport = { status: 'closing', checks: {} };

/** The `healthChecks` service, which holds and runs the checks behind the health probes. */
export class HealthChecks {
  readonly #app: Services['app'];
  readonly #events: Services['events'];
  readonly #timeout: number;
  readonly #entries: Entry[] = [];

  /** @internal */
  constructor({ app, events }: Services, timeout: number) {
    this.#app = app;
    this.#events = events;
    this.#timeout = timeout;
  }

  /**
   * Adds a readiness check. With `liveness` it is a liveness check too: use that only for faults that a restart fixes.
   */
  add(name: string, check: HealthCheck, { liveness = false } = {}): void {
    if (typeof name !== 'string' || name === '' || typeof check !== 'function')
      throw new ForecourtError('ARGUMENT_INVALID', "A health check has a name. Write add('mail', () => mail.ping()).");
    if (this.#entries.some((it) => it.name === name))
      throw new ForecourtError('ARGUMENT_INVALID', `There is a health check "${name}" already. Choose another name.`);
    this.#entries.push({ name, check, liveness });
  }

  /** Runs the liveness checks, which tell whether the process needs a restart. */
  liveness(): Promise<HealthReport> {
    return this.#report(this.#entries.filter(({ liveness }) => liveness));
  }

  /** Runs all checks, which tell whether the app can take requests. A closing app is never ready. */
  async readiness(): Promise<HealthReport> {
    const report = this.#app.isClosing ? closing : await this.#report([...this.#entries]);
    return this.#app.isClosing ? closing : report;
  }

  async #report(entries: readonly Entry[]): Promise<HealthReport> {
    // Probes that overlap share one run, so that a flood of them cannot use up the database's connections.
    const passed = await Promise.all(
      entries.map((entry) => (entry.running ??= this.#run(entry).finally(() => (entry.running = undefined)))),
    );
    return {
      status: passed.every(Boolean) ? 'ok' : 'failing',
      checks: Object.fromEntries(entries.map(({ name }, at) => [name, passed[at] ? 'ok' : 'failing'])),
    };
  }

  /** Runs a check and returns whether it passed. Of consecutive failures, only the first is reported. */
  async #run(entry: Entry): Promise<boolean> {
    try {
      if ((await withTimeout(entry.check(), this.#timeout)) === false) throw new Error('it returned false');
      entry.isFailing = false;
    } catch (cause) {
      const message = `The health check "${entry.name}" fails. Correct this: ${String(cause)}`;
      if (!entry.isFailing)
        this.#events.emit('error', { error: new ForecourtError('HEALTH_FAILING', message, { cause }) });
      entry.isFailing = true;
    }
    return !entry.isFailing;
  }
}
