import { type Exchange, statusOf } from '../../../kernel/index.js';
import type { Variables } from '../../../views/index.js';
import { optionalService, viewRendererOf } from '../../kit/index.js';
import type { SupportedContexts } from './annotation.js';
import { renderBody } from './body.js';
import { selectContext, assertKnownFormat } from './negotiation.js';
import { failureOf } from './failure.js';

/** Selects the response format for one request, and writes the response in that format. */
export class ContextSwitch {
  readonly #exchange: Exchange;
  readonly #param: string;
  #current: string | undefined;
  #expose: readonly string[] | undefined;
  /** Kept for errors, even after a forward to an action that has no contexts. */
  #lastSelected: string | undefined;
  /** The variables exposed by the actions that have run in the current context. */
  #variables: Variables = {};
  #hasResponded = false;

  /** @internal */
  constructor(exchange: Exchange, param: string) {
    this.#exchange = exchange;
    this.#param = param;
  }

  /** The context that the running action responds in, or `undefined` for its HTML page. */
  get current(): string | undefined {
    return this.#current;
  }

  /** Returns the context that the request asks for, or `undefined` for the page. Throws a 406 for an unknown format. */
  negotiate(offer: SupportedContexts): string | undefined {
    assertKnownFormat(this.#exchange, offer, this.#param);
    return selectContext(this.#exchange, offer, this.#param);
  }

  /** @internal Before an action runs. */
  begin(supported: SupportedContexts | undefined): void {
    const exchange = this.#exchange;
    const chosen = supported && this.negotiate(supported);
    if (chosen !== this.#current) this.#variables = {};
    this.#current = chosen;
    this.#lastSelected = chosen ?? this.#lastSelected;
    this.#expose = supported?.expose;
    this.#holdScripts(chosen !== undefined);
    if (chosen && exchange.outcome) exchange.outcome.variables = {};
  }

  /** @internal After an action has run. */
  async finish(): Promise<void> {
    const exchange = this.#exchange;
    const { request, response, outcome } = exchange;
    const name = this.#current;
    if (name === undefined || !outcome?.completed || !outcome.variables) return;
    const all = exchange.peek('view')?.variables ?? {};
    this.#variables = this.#expose
      ? Object.fromEntries(this.#expose.filter((it) => it in all).map((it) => [it, all[it]]))
      : { ...this.#variables, ...outcome.variables };
    if (!request.dispatched || !response.wantsPage) return;

    // The dispatch counts as incomplete until there is a body, so that a failure here gets no layout.
    outcome.completed = false;
    const body = await renderBody(exchange, name, this.#variables);
    outcome.completed = this.#hasResponded = true;
    const { type } = exchange.services.responseContexts.get(name);
    response.setHeader('Content-Type', typeof body === 'string' ? `${type}; charset=utf-8` : type);
    response.body = body;
  }

  /** @internal The error action still runs, to set the status or to tell someone, but its page is not wanted. */
  beginErrorAction(): void {
    const hasErrorContext = this.#errorContext() !== undefined;
    this.#current = undefined;
    this.#hasResponded = false;
    this.#holdScripts(hasErrorContext);
    if (hasErrorContext && 'layout' in this.#exchange) this.#exchange.layout.enabled = false;
  }

  /** @internal Replaces the error page with the error in the context's format. */
  respondToError(): void {
    const exchange = this.#exchange;
    const { response, services } = exchange;
    const [handled, [unhandled]] = [exchange.peek('error'), response.unhandled];
    const error = unhandled ?? handled?.exception;
    const name = this.#errorContext();
    if (!error || name === undefined || (!unhandled && this.#errorActionResponded())) return;

    const status = !unhandled && response.status >= 400 ? response.status : statusOf(error);
    const display = handled?.displayExceptions ?? services.env === 'development';
    const formatted = services.responseContexts.get(name).fail?.(failureOf(error, status, display));
    if (!formatted) return;
    response.markHandled();
    response.reset(status);
    response.setHeader('Content-Type', formatted.type);
    response.body = formatted.body;
  }

  /** Whether the error action redirected, set its own content type, or forwarded to an action that succeeded. */
  #errorActionResponded(): boolean {
    const { response, outcome } = this.#exchange;
    if (response.status >= 300 && response.status < 400) return true;
    if (this.#hasResponded) return response.status < 400;
    return response.getHeader('Content-Type') !== undefined || (outcome?.guarded === true && response.status < 400);
  }

  /** The error may have come before any action was approved, so the choice is made afresh. */
  #errorContext(): string | undefined {
    const exchange = this.#exchange;
    const { responseContexts } = exchange.services;
    const names = exchange.peek('error')?.request ?? exchange.request.names;
    const target = optionalService(exchange.services, 'dispatcher')?.resolve(names);
    const supported = responseContexts.offerOf(names, target);
    const name = (supported && selectContext(exchange, supported, this.#param)) ?? this.#lastSelected;
    return name !== undefined && responseContexts.get(name).fail ? name : undefined;
  }

  #holdScripts(held: boolean): void {
    const renderer = viewRendererOf(this.#exchange);
    if (renderer) renderer.held = held;
  }
}
