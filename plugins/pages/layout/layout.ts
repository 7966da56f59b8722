import type { Exchange } from '../../../kernel/index.js';
import { blankVariables, Markup, type MaybePromise, whenDone } from '../../../views/index.js';

const conventionalName = 'layout';

/** One request's choice of layout. */
export class Layout {
  readonly #exchange: Exchange;
  // Kept for the whole request: a second rendering, around an error page, still has the first one's sidebar.
  readonly #segments = blankVariables();
  #name: string | undefined;
  #enabled: boolean | undefined;

  /** @internal */
  constructor(exchange: Exchange, name: string | undefined) {
    this.#exchange = exchange;
    if (name !== undefined) this.name = name;
  }

  /** Choosing a layout also enables it. */
  get name(): string {
    return this.#name ?? conventionalName;
  }
  set name(name: string) {
    this.#name = name;
    this.#enabled = true;
  }

  /** At first, whether there is a layout called `layout`. */
  get enabled(): boolean {
    return this.#enabled ?? this.#exchange.view.hasLayout(conventionalName);
  }
  set enabled(enabled: boolean) {
    this.#enabled = enabled;
  }

  /** @internal Makes the layout, with the segments inside it, the only segment. */
  wrap(): MaybePromise {
    const { response, view } = this.#exchange;
    return whenDone(view.settleNow(), () => {
      const segments = this.#segments;
      for (const [name, html] of response.segments) segments[name] = new Markup(html);
      response.clearBody();
      const fill = response.reserve();
      return whenDone(view.renderLayoutNow(this.name, { content: segments.default, segments }), fill);
    });
  }
}
