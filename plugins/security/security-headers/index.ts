import { type Callable, ViewHelper } from '../../../helpers/index.js';
import { definePlugin, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { logWarnings, optionalService, randomIdGenerator, StackIndex } from '../../kit/index.js';
import { type SecurityHeadersOptions, securityHeadersOptions } from './options.js';
import { allowsOwn, formatPolicy, policyWarnings } from './policy.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** The nonce that allows this page's inline scripts and styles. `undefined` without a Content-Security-Policy. */
    readonly cspNonce: string | undefined;
    /** @internal */
    readonly 'forecourt:allowsOwn': Readonly<Record<'script' | 'style', boolean>>;
  }
  interface ViewHelpers {
    /** Prints the Content-Security-Policy nonce: `<script nonce="{% csp_nonce %}">`. */
    cspNonce: Callable<CspNonce>;
  }
}

/** Prints the Content-Security-Policy nonce: `<script nonce="{% csp_nonce %}">`. */
class CspNonce extends ViewHelper {
  /** Returns the request's nonce, or `undefined` without a Content-Security-Policy. */
  direct(): string | undefined {
    return this.view.exchange?.cspNonce;
  }
}

/** Adds security headers to every response. A header that the response already has is kept. */
export const securityHeaders: PluginFactory<SecurityHeadersOptions> = definePlugin({
  name: 'securityHeaders',
  stackIndex: StackIndex.securityHeaders,
  options: securityHeadersOptions,
  exchange: ({ csp }) => ({
    cspNonce: csp ? randomIdGenerator() : () => undefined,
    'forecourt:allowsOwn': () => ({ script: allowsOwn(csp, 'script'), style: allowsOwn(csp, 'style') }),
  }),
  hooks(_, { headers, csp, reportOnly }): Hooks {
    const httpHeaders = headers.filter(({ name }) => name !== 'strict-transport-security');
    const cspName = reportOnly ? 'Content-Security-Policy-Report-Only' : 'Content-Security-Policy';
    return {
      boot(services) {
        logWarnings(services, policyWarnings(csp ?? {}));
        optionalService(services, 'viewHelpers')?.add('cspNonce', CspNonce, { fallback: true });
      },
      send(exchange) {
        const { res, request } = exchange.ctx;
        if (res.headersSent) return;
        const add = (name: string, text: string): void => {
          const existing = res.getHeader(name);
          if (existing === undefined) res.setHeader(name, text);
          else if (existing === '') res.removeHeader(name);
        };
        for (const { name, text } of request.secure ? headers : httpHeaders) add(name, text);
        // A 304's headers replace those of the cached page, which has a different nonce.
        if (csp && exchange.response.status !== 304) add(cspName, formatPolicy(csp, exchange.peek('cspNonce')));
      },
    };
  },
});

export default securityHeaders;
export type { SecurityHeadersOptions };
