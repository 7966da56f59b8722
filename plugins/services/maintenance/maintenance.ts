import * as z from 'zod';
import { ForecourtError, type Services } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import type { MaintenanceSettings } from './options.js';
import type { Downtime, MaintenanceStore } from './store.js';

/** Whether the site is down for maintenance, and what visitors are told. */
export interface MaintenanceStatus extends Required<Downtime> {
  /** Whether the site is down. */
  readonly active: boolean;
  /** Whether the config keeps it down, so that `up()` cannot open it. */
  readonly byConfig: boolean;
}

const fields = { retryAfter: option.positive.optional(), message: z.string().optional() };
const [argumentSchema, storedSchema] = [z.strictObject(fields), z.object(fields).optional()];

/** The `maintenance` service, which takes the site down and brings it back up at run time. */
export class Maintenance {
  readonly #store: MaintenanceStore;
  readonly #events: Services['events'];
  readonly #settings: MaintenanceSettings;
  #current: MaintenanceStatus;
  #isFailing = false;
  // Reads and writes are numbered, so that a slow read cannot overwrite a newer status.
  #lastIssued = 0;
  #lastApplied = 0;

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

  /** Takes the site down for every process that shares the store. Rejects if the store cannot be written. */
  async down(downtime: Downtime = {}): Promise<MaintenanceStatus> {
    const { data, error } = argumentSchema.safeParse(downtime);
    if (data) return this.#write(data);
    const message = `down() takes { retryAfter, message }: whole seconds, and text. ${z.prettifyError(error)}`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }

  /** Brings the site back up, unless the config's `active` keeps it down. */
  up(): Promise<MaintenanceStatus> {
    return this.#write(undefined);
  }

  /** Reads the status from the store. On failure it returns the last known status, and logs once per outage. */
  async status(): Promise<MaintenanceStatus> {
    const sequence = ++this.#lastIssued;
    try {
      this.#apply(sequence, storedSchema.parse(await this.#store.read()));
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
    this.#apply(++this.#lastIssued, downtime);
    return this.#current;
  }

  #apply(sequence: number, downtime: Downtime | undefined): void {
    if (sequence < this.#lastApplied) return;
    this.#lastApplied = sequence;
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
