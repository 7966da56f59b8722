import * as z from 'zod';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import type { MaintenanceSettings } from './options.js';
import type { Downtime, MaintenanceStore } from './store.js';

export interface MaintenanceStatus extends Required<Downtime> {
  /** Whether the site is down. */
  readonly active: boolean;
  /** Whether the config keeps it down, so that `up()` cannot open it. */
  readonly byConfig: boolean;
}

const fields = { retryAfter: option.positive.optional(), message: z.string().optional() };
const [given, stored] = [z.strictObject(fields), z.object(fields).optional()];

/** The `maintenance` service: the run-time switch, and this process's copy of it. */
export class Maintenance {
  readonly #store: MaintenanceStore;
  readonly #events: Services['events'];
  readonly #settings: MaintenanceSettings;
  #current: MaintenanceStatus;
  #isFailing = false;
  // Reads and writes are numbered, so that a slow read cannot undo newer news.
  #issued = 0;
  #applied = 0;

  /** @internal */
  constructor({ maintenanceStore, events }: Services, settings: MaintenanceSettings) {
    this.#store = maintenanceStore;
    this.#events = events;
    this.#settings = settings;
    this.#current = this.#statusOf(undefined);
  }

  /** The last known status, with no I/O. */
  get current(): MaintenanceStatus {
    return this.#current;
  }

  async down(downtime: Downtime = {}): Promise<MaintenanceStatus> {
    const { data, error } = given.safeParse(downtime);
    if (data) return this.#write(data);
    const message = `down() takes { retryAfter, message }: whole seconds, and text. ${z.prettifyError(error)}`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }

  up(): Promise<MaintenanceStatus> {
    return this.#write(undefined);
  }

  /** Asks the store. If that fails, the last known status stands, and the first failure in a row is reported. */
  async status(): Promise<MaintenanceStatus> {
    const turn = ++this.#issued;
    try {
      this.#apply(turn, stored.parse(await this.#store.read()));
      this.#isFailing = false;
    } catch (cause) {
      const message = `The switch could not be read, so the site stays ${this.#current.active ? 'down' : 'up'}. Check the maintenanceStore.`;
      if (!this.#isFailing)
        this.#events.emit('error', { error: new ForecourtError('MAINTENANCE_STORE', message, { cause }) });
      this.#isFailing = true;
    }
    return this.#current;
  }

  async #write(downtime: Downtime | undefined): Promise<MaintenanceStatus> {
    await this.#store.write(downtime);
    this.#apply(++this.#issued, downtime);
    return this.#current;
  }

  #apply(turn: number, downtime: Downtime | undefined): void {
    if (turn < this.#applied) return;
    this.#applied = turn;
    this.#current = this.#statusOf(downtime);
  }

  #statusOf(downtime: Downtime | undefined): MaintenanceStatus {
    const { active, retryAfter, message } = this.#settings;
    return Object.freeze({
      active: active || downtime !== undefined,
      byConfig: active,
      retryAfter: downtime?.retryAfter ?? retryAfter,
      message: downtime?.message || message,
    });
  }
}
