import { type Destination, ForecourtError, type Params, type RedirectOptions } from '../../kernel/index.js';
import { expectObject } from '../arguments.js';
import { ActionHelper } from './action-helper.js';
import type { KnownDestination, RouteName, RouteParams } from '../names.js';

/** A route's name, the result of `defineRoute`, or `null` for the current route. */
type RouteArgument<Name extends string = string> =
  RouteName<Name> | { readonly name: string; readonly route: string } | null;

/** What the redirector needs of a router. */
interface Routed {
  url?: (route: RouteArgument, params: Params, options: UrlOptions) => string;
}

interface UrlOptions {
  /** Leaves out the current request's params. */
  reset?: boolean;
  /** The params of the query string. */
  query?: Params;
}

type Exiting = RedirectOptions & { exit?: true };

/** Redirects, and stops the calling code and the lifecycle unless it is given `{ exit: false }`. */
export class Redirector extends ActionHelper {
  /** Redirects to an action, as `gotoAction` does. */
  direct(destination: Destination, options?: Exiting): never;
  direct(destination: Destination, options: RedirectOptions): void;
  direct(destination: Destination, options: RedirectOptions = {}): void {
    this.gotoAction(destination, options);
  }

  /** Redirects to a URL. */
  gotoUrl(url: string, options?: Exiting): never;
  gotoUrl(url: string, options: RedirectOptions): void;
  gotoUrl(url: string, options: RedirectOptions = {}): void {
    expectObject(options, 'gotoUrl(url, { status: 301 })');
    this.response.redirect(url, options);
    if (options.exit !== false) this.response.halt();
  }

  /**
   * Redirects to an action by the default route. Names left out before the first given one stay as they are, and those
   * after the last take their defaults.
   */
  gotoAction<Module extends string, Controller extends string, Action extends string>(
    destination: KnownDestination<Module, Controller, Action>,
    options?: Exiting,
  ): never;
  gotoAction<Module extends string, Controller extends string, Action extends string>(
    destination: KnownDestination<Module, Controller, Action>,
    options: RedirectOptions,
  ): void;
  gotoAction(destination: Destination, options: RedirectOptions = {}): void {
    expectObject(destination, "gotoAction({ action: 'name' })");
    const { module, controller, action, params } = destination;
    const { request } = this;
    const inModule = module ?? request.module;
    const names = {
      // Left out, since a default route with a wildcard would write it as a pair.
      module: inModule === request.canonicalise({ module: '', controller: '', action: '' }).module ? null : inModule,
      controller: controller ?? (module === undefined || action !== undefined ? request.controller : null),
      action: action ?? null,
    };
    this.gotoRoute('default', { ...params, ...names }, { ...options, reset: true });
  }

  /** Redirects to a named route, or with `null` to the current one. A hostname route's host counts as this site. */
  gotoRoute<Name extends string>(
    route: RouteArgument<Name>,
    params?: RouteParams<Name>,
    options?: Exiting & UrlOptions,
  ): never;
  gotoRoute<Name extends string>(
    route: RouteArgument<Name>,
    params: RouteParams<Name>,
    options: RedirectOptions & UrlOptions,
  ): void;
  gotoRoute(route: RouteArgument, params: Params = {}, options: RedirectOptions & UrlOptions = {}): void {
    const { url } = this.exchange as Routed;
    if (!url) throw new ForecourtError('PLUGIN_MISSING', 'This redirect needs a URL built. Register "router" for it.');
    const { reset, query } = options;
    this.gotoUrl(url(route, params, { reset, query }), { ...options, prependBase: false, external: true });
  }

  /** Redirects to the page that the visitor came from if it is on this site, and otherwise to `fallback`. */
  back(fallback?: string, options?: Exiting): never;
  back(fallback: string | undefined, options: RedirectOptions): void;
  back(fallback = '/', options: RedirectOptions = {}): void {
    const { protocol, host } = this.exchange.ctx;
    const here = URL.parse(`${protocol}://${host}`);
    const referer = this.request.headers.referer ? URL.parse(this.request.headers.referer, here?.href) : null;
    const isSameSite = referer && /^https?:$/.test(referer.protocol) && referer.host === here?.host;
    // Two slashes at the start of a path would read as a host.
    if (isSameSite)
      this.gotoUrl(referer.pathname.replace(/^\/+/, '/') + referer.search, { ...options, prependBase: false });
    else this.gotoUrl(fallback, options);
  }
}
