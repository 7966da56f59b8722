import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';
import type { Identity } from '../auth-table/index.js';
import { type ApiToken, type ApiTokens, isScope, type VerifiedToken } from './tokens.js';

/** Requires a login and, of a request with a bearer token, all of these scopes. */
export const requireScopes: AnnotationKind<string[], readonly string[]> = defineAnnotation(
  'requireScopes',
  (...scopes: string[]) => {
    if (scopes.length > 0 && scopes.every(isScope)) return scopes;
    const message = "@requireScopes takes one or more scopes. Write @requireScopes('boats:read', 'boats:write').";
    throw new ForecourtError('ANNOTATION_INVALID', message);
  },
  { mustBeEnforced: true },
);

export const hasBearer = ({ request }: Exchange): boolean => /^bearer(\s|$)/i.test(request.headers.authorization ?? '');

/** One request's bearer token, available as `exchange.bearer`. */
export class Bearer {
  readonly #exchange: Exchange;
  readonly #tokens: ApiTokens;
  #verified: Promise<VerifiedToken | undefined> | undefined;
  #hasFailed = false;

  /** @internal */
  constructor(exchange: Exchange, tokens: ApiTokens) {
    this.#exchange = exchange;
    this.#tokens = tokens;
  }

  /** Returns the request's token, or `undefined` if it has no valid one. */
  async token(): Promise<ApiToken | undefined> {
    return (await this.#verify())?.token;
  }

  /** @internal */
  async identity(): Promise<Identity | undefined> {
    return structuredClone((await this.#verify())?.identity);
  }

  /** @internal Refuses a bad token, a token without the scopes, and a guest if there are scopes. */
  async guard(scopes: readonly string[]): Promise<void> {
    const exchange = this.#exchange;
    if (!hasBearer(exchange)) {
      if (!(await exchange.auth.identity())) await exchange.services.authGuard.refuse(exchange);
      return;
    }
    // The error page is guarded too, and has to run after a refusal. The visitor is a guest there.
    if (this.#hasFailed && scopes.length === 0) return;
    const token = await this.token().catch((error: unknown) => {
      this.#hasFailed = true;
      throw error;
    });
    if (!token) {
      this.#hasFailed = true;
      exchange.response.setHeader('WWW-Authenticate', 'Bearer realm="api", error="invalid_token"');
      const message = 'The bearer token is unknown, revoked or expired. Get a new one.';
      throw new ForecourtError('BEARER_INVALID', message, { status: 401, badInput: true });
    }

    const missing = scopes.filter((scope) => !token.scopes.includes(scope));
    if (missing.length === 0) return;
    const challenge = `Bearer realm="api", error="insufficient_scope", scope="${scopes.join(' ')}"`;
    exchange.response.setHeader('WWW-Authenticate', challenge);
    const message = `The bearer token lacks the scope ${missing.join(' and ')}. Use one that has it.`;
    throw new ForecourtError('BEARER_SCOPE', message, { status: 403, badInput: true });
  }

  /** One lookup serves the whole request. */
  #verify(): Promise<VerifiedToken | undefined> | undefined {
    const exchange = this.#exchange;
    if (!hasBearer(exchange)) return undefined;
    exchange.ctx.vary('Authorization');
    return (this.#verified ??= this.#tokens.verify(
      String(exchange.request.headers.authorization).slice('bearer'.length).trim(),
    ));
  }
}
