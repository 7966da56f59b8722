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

  /** The layout's name. Setting it also enables the layout. */
  get name(): string {
    return this.#name ?? conventionalName;
  }
  set name(name: string) {
    this.#name = name;
    this.#enabled = true;
  }

  /** Whether the page gets a layout. Until it is set, whether a layout called `layout` exists. */
  get enabled(): boolean {
    return this.#enabled ?? this.#exchange.view.hasLayout(conventionalName);
  }
  set enabled(enabled: boolean) {
    this.#enabled = enabled;
  }

  /** @internal Makes the layout, with the segments inside it, the only segment. */
  wrap(): MaybePromise {
    const { response, view } = this.#exchange;
    return whenDone(view.settleMaybeAsync(), () => {
      const segments = this.#segments;
      for (const [name, html] of response.segments) segments[name] = new Markup(html);
      response.clearBody();
      const fill = response.reserve();
      return whenDone(view.renderLayoutMaybeAsync(this.name, { content: segments.default, segments }), fill);
    });
  }
}
