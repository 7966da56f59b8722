import { ForecourtError, type Services } from '../../../kernel/index.js';
import { withTimeout } from '../../kit/index.js';

/** It fails by throwing, by returning `false` or by taking too long. */
export type HealthCheck = () => unknown;

export interface HealthReport {
  readonly status: 'ok' | 'failing' | 'closing';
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

/** The `healthChecks` service. */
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

  /** Adds a check of readiness. With `liveness` it counts for both: keep that for what a restart would cure. */
  add(name: string, check: HealthCheck, { liveness = false } = {}): void {
    if (typeof name !== 'string' || name === '' || typeof check !== 'function')
      throw new ForecourtError('ARGUMENT_INVALID', "A health check has a name. Write add('mail', () => mail.ping()).");
    if (this.#entries.some((it) => it.name === name))
      throw new ForecourtError('ARGUMENT_INVALID', `There is a health check "${name}" already. Choose another name.`);
    this.#entries.push({ name, check, liveness });
  }

  liveness(): Promise<HealthReport> {
    return this.#report(this.#entries.filter(({ liveness }) => liveness));
  }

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

  /** The first failure in a row is reported. */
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
