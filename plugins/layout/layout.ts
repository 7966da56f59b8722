import type { Exchange } from '../../kernel/index.js';
import { Markup } from '../../views/markup.js';

const conventionalName = 'layout';

/** One request's choice of layout. */
export class Layout {
  readonly #exchange: Exchange;
  // Kept for the whole request: a second rendering, around an error page, still has the first one's sidebar.
  readonly #segments = new Map<string, Markup>();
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
  async wrap(): Promise<void> {
    const { response, view } = this.#exchange;
    await view.settle();
    for (const [name, html] of response.segments) this.#segments.set(name, new Markup(html));
    response.clearBody();
    const fill = response.reserve();
    const variables = { content: this.#segments.get('default'), segments: Object.fromEntries(this.#segments) };
    fill(await view.renderLayout(this.name, variables));
  }
}
