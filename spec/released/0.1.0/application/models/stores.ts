export class Notebook {
  recall(key: string): string {
    return `noted ${key}`;
  }
}

/** In 0.1.0, a service named `events` replaces the event bus, so it needs `on` and `emit`. */
export class Regattas {
  readonly upcoming = ['Midsummer Cup', 'Herring Race'];

  on() {
    return () => {};
  }

  emit() {}
}
