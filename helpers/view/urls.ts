import { type Exchange, ForecourtError, type Params, type Services } from '../../kernel/index.js';
import { toText, unwrap } from '../../views/markup.js';
import { needsRequest, type View } from '../../views/view.js';
import { expectObject } from '../arguments.js';
import { ViewHelper } from './view-helper.js';

/** What these helpers need of a router, on the service and on the exchange. */
interface Routes {
  /** The path under which the application is served. */
  readonly baseUrl?: string;
  /** Builds the URL of a route. */
  readonly url?: (
    route: string | null,
    params: Params,
    options: { reset?: boolean; query?: Params; encode?: boolean; locale?: string },
  ) => string;
}

function originOf({ setting, exchange }: View): string {
  if (setting.serverUrl !== undefined) return setting.serverUrl.replace(/\/$/, '');
  const origin = exchange && URL.parse(`${exchange.ctx.protocol}://${exchange.ctx.host}`)?.origin;
  if (origin) return origin;
  throw new ForecourtError(
    'SERVER_URL_MISSING',
    "An absolute URL needs the site's address. Set resources.view.serverUrl",
  );
}

/** A page can link by path. An e-mail has no address of its own to start from. */
function linkFrom(view: View, url: string): string {
  return view.exchange || !url.startsWith('/') ? url : originOf(view) + url;
}

function asPath(given: unknown): string {
  const path = toText(given);
  // Passing it on would let a value lead to another host.
  if (/^https?:\/\//i.test(path)) {
    const message = `Got the URL ${JSON.stringify(path)} where a path on this site belongs. Print it with no helper`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  // A browser would read a second slash or a backslash as the start of a host, and skips tabs and newlines.
  return `/${path.replace(/^[/\\\t\n\r]+/, '')}`;
}

/** The base of the helpers that build URLs. */
abstract class RoutedHelper extends ViewHelper {
  /** The `router` service, if that plugin is on. */
  protected readonly router: Routes | undefined;

  constructor({ container }: Services) {
    super();
    this.router = container.resolve<Routes | undefined>('router', { allowUnregistered: true });
  }
}

/** `{{ 'css/site.css' | base_url }}`, or `{% base_url %}` for the base alone. */
export class BaseUrl extends RoutedHelper {
  direct(path?: unknown): string {
    const { exchange } = this.view;
    const base = exchange ? exchange.request.baseUrl : originOf(this.view) + (this.router?.baseUrl ?? '');
    const url = path === undefined ? base : base + asPath(path);
    if (exchange && base) (exchange.request.builtPaths ??= new Set()).add(url.replace(/[?#].*/s, ''));
    return url;
  }
}

/** `{{ '/wishes' | server_url }}`, `{% server_url %}` for the origin alone, or `{% server_url current: true %}`. */
export class ServerUrl extends ViewHelper {
  direct(path?: unknown, { current = false } = {}): string {
    const origin = originOf(this.view);
    const wanted = current ? currentPath(this.view.exchange) : toText(path);
    // With no request, `url` and `base_url` have put the origin in front already.
    return wanted === '' || wanted.startsWith(`${origin}/`) ? wanted || origin : origin + asPath(wanted);
  }
}

function currentPath(exchange: Exchange | undefined): string {
  if (!exchange) throw needsRequest('The current URL');
  return exchange.ctx.originalUrl.replace(/^https?:\/\/[^/?]*/i, '');
}

const urlSettings = ['reset', 'encode', 'query', 'params'];

function addParams(params: Params, from: Params, except: readonly string[]): void {
  for (const name of Object.keys(from)) {
    if (name !== '__proto__' && !except.includes(name)) params[name] = unwrap(from[name]);
  }
}

/** `{% url 'wish', id: wish.id %}`, or `{% url page: 2 %}` by the current route. `reset`, `encode`, `query` and `params` are its own. */
export class Url extends RoutedHelper {
  direct(route?: unknown, args: Params = {}): string {
    expectObject(args, "params by name, as in url 'wish', id: 7");
    const { reset, encode, query, params } = args;
    expectObject(params ?? undefined, 'each param as an argument, as in id: 7');
    const { exchange, setting } = this.view;
    const build = exchange ? (exchange as Routes).url : this.router?.url;
    if (!build) throw new ForecourtError('PLUGIN_MISSING', 'A template builds a URL. Register "router" for it');
    const values: Params = {};
    if (params) addParams(values, params as Params, []);
    addParams(values, args, urlSettings);
    return linkFrom(
      this.view,
      build(toText(route) || null, values, {
        reset: Boolean(reset),
        encode: encode !== false,
        query: unwrap(query) as Params | undefined,
        locale: setting.locale,
      }),
    );
  }
}
