/** The latest entries, in memory. Register your own `auditTrail` service to keep them elsewhere. */
export class AuditTrail {
  #entries = [];
  #events;
  #keep;

  constructor(events, keep) {
    this.#events = events;
    this.#keep = keep;
  }

  record(change) {
    const entry = { ...change, at: new Date() };
    this.#entries = [entry, ...this.#entries].slice(0, this.#keep);
    this.#events.emit('audit:entry', entry);
  }

  latest() {
    return this.#entries;
  }
}
