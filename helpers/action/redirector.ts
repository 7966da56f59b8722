import { type Destination, ForecourtError, type Params, type RedirectOptions } from '../../kernel/index.js';
import { ActionHelper } from './action-helper.js';

/** What the redirector needs of a router. */
interface Routed {
  url?: (params: Params, options: { name?: string; reset?: boolean }) => string;
}

type Exiting = RedirectOptions & { exit?: true };

/** Redirects, and stops the calling code and the lifecycle unless it is given `{ exit: false }`. */
export class Redirector extends ActionHelper {
  direct(destination: Destination, options?: Exiting): never;
  direct(destination: Destination, options: RedirectOptions): void;
  direct(destination: Destination, options: RedirectOptions = {}): void {
    this.gotoAction(destination, options);
  }

  gotoUrl(url: string, options?: Exiting): never;
  gotoUrl(url: string, options: RedirectOptions): void;
  gotoUrl(url: string, options: RedirectOptions = {}): void {
    this.response.redirect(url, options);
    if (options.exit !== false) this.response.halt();
  }

  /** To an action by the default route. Names wider than those given stay; narrower ones take their defaults. */
  gotoAction(destination: Destination, options?: Exiting): never;
  gotoAction(destination: Destination, options: RedirectOptions): void;
  gotoAction({ module, controller, action, params }: Destination, options: RedirectOptions = {}): void {
    const names = {
      module: module ?? this.request.module,
      controller: controller ?? (module === undefined || action !== undefined ? this.request.controller : undefined),
      action,
    };
    const url = this.#url({ ...params, ...names }, { name: 'default', reset: true });
    this.gotoUrl(url, { ...options, prependBase: false });
  }

  /** To the page that the visitor came from if it is on this site, and otherwise to `fallback`. */
  back(fallback?: string, options?: Exiting): never;
  back(fallback: string | undefined, options: RedirectOptions): void;
  back(fallback = '/', options: RedirectOptions = {}): void {
    const { protocol, host } = this.exchange.ctx;
    const here = URL.parse(`${protocol}://${host}`);
    const referer = this.request.headers.referer ? URL.parse(this.request.headers.referer, here?.href) : null;
    const isOurs = referer && /^https?:$/.test(referer.protocol) && referer.host === here?.host;
    // Two slashes at the start of a path would read as a host.
    if (isOurs)
      this.gotoUrl(referer.pathname.replace(/^\/+/, '/') + referer.search, { ...options, prependBase: false });
    else this.gotoUrl(fallback, options);
  }

  #url(params: Params, options: { name?: string; reset?: boolean }): string {
    const { url } = this.exchange as Routed;
    if (url) return url(params, options);
    throw new ForecourtError('PLUGIN_MISSING', 'A redirect to an action needs URLs built. Register "router" for it.');
  }
}
