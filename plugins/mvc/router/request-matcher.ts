import { type Exchange, ForecourtError, type Params, runSteps, type Steps } from '../../../kernel/index.js';
import { allowsMethod, throwMethodNotAllowed, urlDecode } from '../../kit/index.js';
import { type MatchedParams, matchChain } from './chain.js';
import { whyNot } from './inspect.js';
import { ModuleRoute } from './module-route.js';
import { noParams, split } from './params.js';
import { methodOf, RestRoute } from './rest-route.js';
import type { Route, RouteInput } from './route.js';
import type { RouteTable, TableEntry } from './table.js';

/** The route that a request matched. */
export interface MatchedRoute {
  /** The route's name. */
  readonly name: string;
  /** The params from the URL, with the route's defaults for the rest. */
  readonly params: Readonly<Params>;
  /** On a REST route, the method that chose the action: the request's own, or the one in `_method`. */
  readonly method?: string;
}

/** The result of trying one route against a request, as `router.explain()` reports it. */
export interface RouteVerdict {
  /** The route's name. */
  readonly name: string;
  /** Why the route does not match, or `undefined` if it does. */
  readonly whyNot: string | undefined;
}

function withoutNulls(params: Params): Params {
  for (const name in params) {
    if (params[name] !== null && params[name] !== undefined) continue;
    return Object.fromEntries(Object.entries(params).filter(([, value]) => value !== null && value !== undefined));
  }
  return params;
}

/** Matches one request against the route table, and keeps the matched params for building URLs. */
export class Routing {
  /** The route that `match` found. */
  matched: MatchedRoute | undefined;
  readonly #table: RouteTable;
  readonly #input: RouteInput;
  readonly #remembered: MatchedParams = new Map();
  #priority = 0;

  constructor(table: RouteTable, exchange: Exchange) {
    const rawSegments = split(exchange.request.path, '/');
    const segments = rawSegments.map((segment) => urlDecode(segment));
    this.#table = table;
    this.#input = { exchange, segments, rawSegments, partial: false, earlier: noParams };
  }

  *match(): Steps {
    const { request, response } = this.#input.exchange;
    let allowed: string[] | undefined;
    for (const entry of this.#table.candidates(this.#input.segments)) {
      // A module route takes any path, and so would hide every 405.
      if (allowed && entry.parts.at(-1) instanceof ModuleRoute) continue;
      const params = yield* matchChain(entry.parts, this.#input, this.#remembered);
      if (!params) continue;
      if (!entry.methods || allowsMethod(entry.methods, request.method)) {
        this.#priority = entry.priority;
        const matched = { name: entry.name, params: withoutNulls(params) };
        this.matched = entry.parts.at(-1) instanceof RestRoute ? { ...matched, method: methodOf(request) } : matched;
        return;
      }
      (allowed ??= []).push(...entry.methods);
    }
    if (!allowed) return;
    const cause = new ForecourtError('NO_ROUTE', `No route for this path takes ${request.method}. Add one.`);
    throwMethodNotAllowed(response, request.method, allowed, cause);
  }

  /** Tries the routes up to the first match, and returns the reason why each earlier one does not match. */
  async explain(entries: readonly TableEntry[]): Promise<RouteVerdict[]> {
    const { method } = this.#input.exchange.request;
    const verdicts: RouteVerdict[] = [];
    let matchedOtherMethod = false;
    for (const entry of entries) {
      let reason = await whyNot(entry, this.#input);
      if (!reason && matchedOtherMethod && entry.parts.at(-1) instanceof ModuleRoute)
        reason = 'the path belongs to a route for other methods';
      if (!reason && entry.methods && !allowsMethod(entry.methods, method)) {
        reason = `it takes ${entry.methods.join(', ')}, not ${method}`;
        matchedOtherMethod = true;
      }
      verdicts.push({ name: entry.name, whyNot: reason });
      if (!reason) break;
    }
    return verdicts;
  }

  /**
   * Returns the params that a part matched in this request. In ZF1 that includes a match in a chain that then failed,
   * which is how a language carries into other links. The index skips most such chains, so their prefixes are tried
   * here, when a URL needs them.
   */
  recall(part: Route): Readonly<Params> {
    if (!this.#remembered.has(part)) {
      const tried = this.#table.prefixesOf(part).filter(({ priority }) => priority > this.#priority);
      const remembered: MatchedParams = new Map();
      for (const { parts } of tried.sort((a, b) => b.priority - a.priority)) {
        void runSteps(matchChain(parts, { ...this.#input, partial: true }, remembered));
      }
      this.#remembered.set(part, remembered.get(part) ?? noParams);
    }
    return this.#remembered.get(part) ?? noParams;
  }
}
