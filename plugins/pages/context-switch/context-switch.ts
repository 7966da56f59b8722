import { type Exchange, statusOf } from '../../../kernel/index.js';
import type { Variables } from '../../../views/index.js';
import { optionalService, viewRendererOf } from '../../kit/index.js';
import type { Offer } from './annotation.js';
import { bodyIn } from './body.js';
import { choose, refuseUnknownFormat } from './negotiation.js';
import { failureOf } from './failure.js';

/** One request's choice of context. */
export class ContextSwitch {
  readonly #exchange: Exchange;
  readonly #param: string;
  #current: string | undefined;
  #expose: readonly string[] | undefined;
  /** The latest that was chosen. It outlasts a forward to an action that offers none. */
  #asked: string | undefined;
  /** What the actions that have run in the current context let out. */
  #variables: Variables = {};
  #hasAnswered = false;

  /** @internal */
  constructor(exchange: Exchange, param: string) {
    this.#exchange = exchange;
    this.#param = param;
  }

  /** The context in which the running action answers. It has none when it answers with its page. */
  get current(): string | undefined {
    return this.#current;
  }

  /** Returns the offered context that the request asks for, or `undefined` for the page. Throws a 406 for an unknown format. */
  negotiate(offer: Offer): string | undefined {
    refuseUnknownFormat(this.#exchange, offer, this.#param);
    return choose(this.#exchange, offer, this.#param);
  }

  /** @internal Before an action runs. */
  begin(offer: Offer | undefined): void {
    const exchange = this.#exchange;
    const chosen = offer && this.negotiate(offer);
    if (chosen !== this.#current) this.#variables = {};
    this.#current = chosen;
    this.#asked = chosen ?? this.#asked;
    this.#expose = offer?.expose;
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

    // Until there is a body, so that a failure here gets no layout.
    outcome.completed = false;
    const body = await bodyIn(exchange, name, this.#variables);
    outcome.completed = this.#hasAnswered = true;
    const { type } = exchange.services.responseContexts.get(name);
    response.setHeader('Content-Type', typeof body === 'string' ? `${type}; charset=utf-8` : type);
    response.body = body;
  }

  /** @internal The error action still runs, to set the status or to tell someone, but its page is not wanted. */
  beginErrorAction(): void {
    const isAnswered = this.#errorContext() !== undefined;
    this.#current = undefined;
    this.#hasAnswered = false;
    this.#holdScripts(isAnswered);
    if (isAnswered && 'layout' in this.#exchange) this.#exchange.layout.enabled = false;
  }

  /** @internal Puts the context's account of the request's error in place of the page. */
  answerError(): void {
    const exchange = this.#exchange;
    const { response, services } = exchange;
    const [handled, [unhandled]] = [exchange.peek('error'), response.unhandled];
    const error = unhandled ?? handled?.exception;
    const name = this.#errorContext();
    if (!error || name === undefined || (!unhandled && this.#errorActionAnswered())) return;

    const status = !unhandled && response.status >= 400 ? response.status : statusOf(error);
    const display = handled?.displayExceptions ?? services.env === 'development';
    const answer = services.responseContexts.get(name).fail?.(failureOf(error, status, display));
    if (!answer) return;
    response.markHandled();
    response.reset(status);
    response.setHeader('Content-Type', answer.type);
    response.body = answer.body;
  }

  /** With a redirect, with a type of its own choosing, or by forwarding to an action that found something to show. */
  #errorActionAnswered(): boolean {
    const { response, outcome } = this.#exchange;
    if (response.status >= 300 && response.status < 400) return true;
    if (this.#hasAnswered) return response.status < 400;
    return response.getHeader('Content-Type') !== undefined || (outcome?.guarded === true && response.status < 400);
  }

  /** The error may have come before any action was approved, so the choice is made afresh. */
  #errorContext(): string | undefined {
    const exchange = this.#exchange;
    const { responseContexts } = exchange.services;
    const names = exchange.peek('error')?.request ?? exchange.request.names;
    const target = optionalService(exchange.services, 'dispatcher')?.resolve(names);
    const offer = responseContexts.offerOf(names, target);
    const name = (offer && choose(exchange, offer, this.#param)) ?? this.#asked;
    return name !== undefined && responseContexts.get(name).fail ? name : undefined;
  }

  #holdScripts(held: boolean): void {
    const renderer = viewRendererOf(this.#exchange);
    if (renderer) renderer.held = held;
  }
}
