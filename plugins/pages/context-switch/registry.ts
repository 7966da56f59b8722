import { ForecourtError, type Names, suggest } from '../../../kernel/index.js';
import type { Annotated } from '../../kit/index.js';
import { contexts, type SupportedContexts } from './annotation.js';
import { type Data, toData } from './data.js';
import type { Failure } from './failure.js';
import { xmlResponse } from './xml.js';

/** A format that actions can respond in, such as JSON or CSV. */
export interface ResponseContext {
  /** The media type of the response, with no charset. */
  readonly type: string;
  /** Other media types in the Accept header that select this context. */
  readonly accepts?: readonly string[];
  /** Makes the body where the action has no `<action>.<context>.liquid`. */
  serialize?(this: void, variables: Readonly<Record<string, Data>>): string | Uint8Array | Promise<string | Uint8Array>;
  /** Builds the response for an error. Without it, the error page is sent. */
  fail?(this: void, failure: Failure): { type: string; body: string };
}

const json: ResponseContext = {
  type: 'application/json',
  accepts: ['application/problem+json'],
  serialize: (variables) => JSON.stringify(variables),
  fail: ({ status, title, message, code, errors, trace }) => ({
    type: 'application/problem+json',
    body: JSON.stringify({ type: 'about:blank', title, status, detail: message, code, errors, trace }),
  }),
};

const xml: ResponseContext = {
  type: 'application/xml',
  accepts: ['text/xml'],
  serialize: (variables) => xmlResponse(null, variables),
  fail: ({ status, title, message = title, code = status, type = 'Error', errors }) => ({
    type: 'application/xml; charset=utf-8',
    body: xmlResponse(toData({ message, code, type, errors }, 'exception') ?? null, null),
  }),
};

/** The `responseContexts` service: the formats that actions can respond in, by name. */
export class ResponseContexts {
  readonly #byName = new Map<string, ResponseContext>(Object.entries({ json, xml, ajax: { type: 'text/html' } }));
  #imposed: readonly { name: string; covers: (names: Readonly<Names>) => boolean }[] = [];

  /** Adds a context, or replaces the one of that name. */
  add(name: string, context: ResponseContext): void {
    if (!/^[a-z][a-z\d-]*$/.test(name) || name === 'html' || !/^[\w.+-]+\/[\w.+-]+$/.test(context.type)) {
      const message = `The context "${name}" needs a lower-case name other than "html", and a type such as text/csv.`;
      throw new ForecourtError('CONTEXT_INVALID', message);
    }
    this.#byName.set(name, context);
  }

  /** Returns the context of this name, and throws if there is none. */
  get(name: string): ResponseContext {
    const context = this.#byName.get(name);
    if (context) return context;
    const hint = suggest(name, this.#byName.keys());
    throw new ForecourtError('CONTEXT_INVALID', `There is no context "${name}". Define it, or correct it. ${hint}`);
  }

  /** Makes a context the default for the actions that `covers` accepts. Returns a function that undoes this. */
  impose(name: string, covers: (names: Readonly<Names>) => boolean): () => void {
    this.get(name);
    const rule = { name, covers };
    this.#imposed = [rule, ...this.#imposed];
    return () => {
      this.#imposed = this.#imposed.filter((other) => other !== rule);
    };
  }

  /** Returns the contexts that an action offers, by its annotation and by `impose`. */
  offerOf(names: Names, target: Annotated | undefined): SupportedContexts | undefined {
    const own = contexts.of(target);
    const imposed = this.#imposed.find(({ covers }) => covers(names))?.name;
    if (own ? own.names.length === 0 : imposed === undefined) return undefined;
    // An action that only changes the list of contexts must not expose more than its controller does.
    const expose = contexts.allOf(target).find((it) => it.expose)?.expose;
    const offered = imposed === undefined ? own?.names : new Set([imposed, ...(own?.names ?? [])]);
    return { names: [...(offered ?? [])], expose, default: imposed ?? own?.default };
  }

  /** Returns the file of a view script in a context: `show.rss.liquid` for `show.liquid`. */
  scriptOf(context: string, page: string): string {
    return page.replace(/(\.[^./]+)?$/, `.${context}$1`);
  }
}
