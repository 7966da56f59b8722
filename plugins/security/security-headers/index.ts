import { type Callable, ViewHelper } from '../../../helpers/index.js';
import { definePlugin, type Hooks, type PluginFactory } from '../../../kernel/index.js';
import { logWarnings, optionalService, randomIdGenerator, StackIndex } from '../../kit/index.js';
import { type SecurityHeadersOptions, securityHeadersOptions } from './options.js';
import { headerOf, slipsIn } from './policy.js';

declare module '../../../kernel/index.js' {
  interface Exchange {
    /** What lets this page's inline scripts and styles run. There is none without a Content-Security-Policy. */
    readonly cspNonce: string | undefined;
  }
  interface ViewHelpers {
    cspNonce: Callable<CspNonce>;
  }
}

/** `<script nonce="{% csp_nonce %}">` */
class CspNonce extends ViewHelper {
  direct(): string | undefined {
    return this.view.exchange?.cspNonce;
  }
}

/** Adds security headers to every answer, unless it has set them itself. */
export const securityHeaders: PluginFactory<SecurityHeadersOptions> = definePlugin({
  name: 'securityHeaders',
  stackIndex: StackIndex.securityHeaders,
  options: securityHeadersOptions,
  exchange: ({ csp }) => ({ cspNonce: csp ? randomIdGenerator() : () => undefined }),
  hooks(_, { headers, csp, reportOnly }): Hooks {
    const plain = headers.filter(({ name }) => name !== 'strict-transport-security');
    const cspName = reportOnly ? 'Content-Security-Policy-Report-Only' : 'Content-Security-Policy';
    return {
      boot(services) {
        logWarnings(services, slipsIn(csp ?? {}));
        optionalService(services, 'viewHelpers')?.add('cspNonce', CspNonce, { fallback: true });
      },
      send(exchange) {
        const { res, request } = exchange.ctx;
        if (res.headersSent) return;
        const add = (name: string, text: string): void => {
          const own = res.getHeader(name);
          if (own === undefined) res.setHeader(name, text);
          else if (own === '') res.removeHeader(name);
        };
        for (const { name, text } of request.secure ? headers : plain) add(name, text);
        // A 304's headers replace those of the page in the cache, whose nonce is another.
        if (csp && exchange.response.status !== 304) add(cspName, headerOf(csp, exchange.peek('cspNonce')));
      },
    };
  },
});

export default securityHeaders;
export type { SecurityHeadersOptions };
