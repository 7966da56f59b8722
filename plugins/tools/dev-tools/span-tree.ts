import type { Span } from './history.js';

const maxSpans = 3000;

interface Frame {
  readonly span: Span;
  /** Runs if something around the span ends before it does. */
  readonly abandon: () => void;
}

/** Builds nested spans: a new one goes inside the innermost that is open. */
export class SpanTree {
  readonly root: Span = { kind: 'request', label: '', start: 0, duration: 0, count: 1, notes: [], children: [] };
  dropped = 0;
  readonly #began = performance.now();
  readonly #open: Frame[] = [];
  #size = 0;

  get now(): number {
    return performance.now() - this.#began;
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

  /** Gives the function that ends the span, and with it whatever is still open inside. */
  open(span: Span, abandon?: () => void): () => void {
    const [from, before] = [this.now, span.duration];
    const measure = (): void => void (span.duration = before + this.now - from);
    const frame = { span, abandon: abandon ?? measure };
    this.#open.push(frame);
    return () => {
      if (this.#open.includes(frame)) {
        this.closeWhile((inner) => inner !== span);
        this.#open.pop();
      }
      measure();
    };
  }

  closeWhile(test: (span: Span) => boolean): void {
    while (this.#open.length > 0 && test(this.innermost)) this.#open.pop()?.abandon();
  }
}
