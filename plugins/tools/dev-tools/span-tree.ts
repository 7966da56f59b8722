import type { Span } from './history.js';

const maxSpans = 3000;

interface OpenSpan {
  readonly span: Span;
  /** Runs if the span is closed from outside, because an enclosing span or its event has ended. */
  readonly onForcedClose: () => void;
}

/** Builds nested spans: a new one goes inside the innermost that is open. */
export class SpanTree {
  readonly root: Span = { kind: 'request', label: '', start: 0, duration: 0, count: 1, notes: [], children: [] };
  dropped = 0;
  readonly #startTime = performance.now();
  readonly #open: OpenSpan[] = [];
  #size = 0;

  get now(): number {
    return performance.now() - this.#startTime;
  }

  get innermost(): Span {
    return this.#open.at(-1)?.span ?? this.root;
  }

  add(fields: Pick<Span, 'kind' | 'label' | 'detail' | 'skipped'>, parent = this.innermost): Span {
    const span: Span = { ...fields, start: this.now, duration: 0, count: 1, notes: [], children: [] };
    if (++this.#size <= maxSpans) parent.children.push(span);
    else this.dropped++;
    return span;
  }

  /** Opens a span. Returns the function that closes it, along with any span still open inside. */
  open(span: Span, onForcedClose?: () => void): () => void {
    const [from, before] = [this.now, span.duration];
    const measure = (): void => void (span.duration = before + this.now - from);
    const entry = { span, onForcedClose: onForcedClose ?? measure };
    this.#open.push(entry);
    return () => {
      if (this.#open.includes(entry)) {
        this.closeWhile((inner) => inner !== span);
        this.#open.pop();
      }
      measure();
    };
  }

  closeWhile(test: (span: Span) => boolean): void {
    while (this.#open.length > 0 && test(this.innermost)) this.#open.pop()?.onForcedClose();
  }
}
