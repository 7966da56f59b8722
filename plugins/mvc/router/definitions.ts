import { ForecourtError, suggest } from '../../../kernel/index.js';
import { option } from '../../kit/index.js';
import { type ParsedConfig, type RouteConfig, routeConfig } from './config.js';
import { HostnameRoute } from './hostname-route.js';
import { customPart, type RoutePart } from './inspect.js';
import { ModuleRoute } from './module-route.js';
import { routeWarnings } from './warnings.js';
import { isName } from './params.js';
import { PatternError } from './pcre.js';
import { RegexRoute } from './regex-route.js';
import { RestRoute } from './rest-route.js';
import type { KnownModules, Route, Translations } from './route.js';
import { StandardRoute } from './standard-route.js';
import { StaticRoute } from './static-route.js';
import type { NamedRoute } from './table.js';

/** Makes a custom route from its config. */
export type RouteType = (config: RouteConfig) => Route;

export interface RouterContext {
  readonly modules: KnownModules;
  readonly translations: Translations | undefined;
  readonly types: Readonly<Record<string, RouteType>>;
  readonly chainNameSeparator: string;
  warn(message: string): void;
  /** Called for a route that cannot be built. If it returns, the route keeps its name and matches nothing. */
  readonly skip?: (name: string, error: ForecourtError) => void;
}

type Definition = Omit<NamedRoute, 'name'>;
type Find = (name: string) => Definition;

const builtInTypes = ['standard', 'static', 'regex', 'hostname', 'module', 'rest', 'chain'];
const knownKeys = Object.keys(routeConfig.shape);

function shortName(type = ''): string {
  const name = type.toLowerCase().replace(/^zend_controller_router_route(_|$)/, '');
  return name === 'zend_rest_route' ? 'rest' : name || 'standard';
}

/** Whether a route's `type` is one that the router has, by its short name or by ZF1's class name. */
export const isBuiltInType = (type: string): boolean => builtInTypes.includes(shortName(type));

export const invalidRoute = (name: string, fault: string, cause?: unknown): ForecourtError =>
  new ForecourtError('ROUTE_INVALID', `The route "${name}" ${fault}`, { cause });

function parse(name: string, given: unknown): ParsedConfig {
  const { data, error } = routeConfig.safeParse(given);
  if (data) return data;
  const faults = error.issues.map(({ path, message }) => `${[name, ...path].join('.')}: ${message}`);
  throw invalidRoute(name, `is malformed. Correct ${faults.join('; ')}`);
}

function build(name: string, type: string, config: ParsedConfig, context: RouterContext): Route {
  const { modules, translations } = context;
  const { route, defaults, reqs } = config;
  const needTranslations = (): Translations => {
    // ZF1's config names the locale, while Bootstrap.php gives the translator its messages.
    if (context.skip && translations?.hasMessages === false)
      context.warn(
        `resources.router.routes.${name} has a translated segment, but "locale" has no messages, so its translated URLs are left to PHP.`,
      );
    if (translations) return translations;
    const message = `The route "${name}" has a translated segment. Give the "locale" plugin its locales, or write @@.`;
    throw new ForecourtError('ROUTE_NO_TRANSLATOR', message);
  };
  if (type === 'static') return new StaticRoute(route, defaults);
  if (type === 'regex') return new RegexRoute(route, defaults, config.map, config.reverse);
  if (type === 'hostname') return new HostnameRoute(route, defaults, reqs, config.scheme);
  if (type === 'module') return new ModuleRoute(defaults, modules);
  if (type === 'standard') return new StandardRoute(route, defaults, reqs, needTranslations);
  return new RestRoute(defaults, restControllers(name, config), modules);
}

/** Reads a REST route's other keys, each of which is a module with a list of its controllers. */
function restControllers(name: string, config: ParsedConfig): Map<string, readonly string[]> {
  const entries = otherKeys(config).map((module): [string, readonly string[]] => {
    const { data } = option.list.safeParse(config[module]);
    if (data) return [module, data];
    throw invalidRoute(name, `has "${module}", which on a REST route is a module. Give it a list of controllers.`);
  });
  return new Map(entries);
}

function variablesOf(type: string, { route, map }: ParsedConfig): string[] {
  if (type === 'regex') return Object.entries(map).flat();
  return type === 'static' ? [] : (route.match(/(?<=(?:^|[/.]):@?)[^/.:]+/g) ?? []);
}

function sourceOf(name: string, type: string, config: ParsedConfig): RoutePart {
  const { route: pattern, defaults, reqs } = config;
  const source = { type, pattern, defaults, reqs, variables: variablesOf(type, config) };
  return type === 'rest' ? { ...source, restful: Object.fromEntries(restControllers(name, config)) } : source;
}

function singlePart(part: Route, source = customPart): Definition {
  return { parts: [part], sources: [source], abstract: false, methods: undefined };
}

function otherKeys(config: ParsedConfig): string[] {
  return Object.keys(config).filter((key) => !knownKeys.includes(key));
}

function partsOf(
  name: string,
  given: RouteConfig,
  config: ParsedConfig,
  context: RouterContext,
  find: Find,
): Definition[] {
  const custom = config.type !== undefined && Object.hasOwn(context.types, config.type) && context.types[config.type];
  if (custom) return [singlePart(custom(given))];

  const type = shortName(config.type);
  if (!builtInTypes.includes(type)) {
    const hint = suggest(type, [...builtInTypes, ...Object.keys(context.types)]);
    throw invalidRoute(name, `has the unknown type "${config.type}". Add it to the router's "types". ${hint}`);
  }
  const unknownKeys = type === 'rest' ? [] : otherKeys(config);
  // A route whose pattern is under the wrong key would match the home page.
  const misplaced = unknownKeys.find((key) => !isName(key) && typeof config[key] === 'string' && config[key] !== '');
  if (misplaced !== undefined && given.route === undefined && type !== 'module' && type !== 'chain') {
    throw invalidRoute(name, `has "${misplaced}" but no "route". Put its pattern in "route".`);
  }
  // ZF1 ignores these, and real configs have some.
  for (const key of unknownKeys) {
    const hint = isName(key) ? 'Put it in "defaults".' : suggest(key, knownKeys);
    context.warn(`The route "${name}" has the unknown key "${key}", which was ignored. ${hint}`);
  }
  for (const warning of routeWarnings(type, config)) context.warn(`The route "${name}" ${warning}`);
  if (type === 'chain') {
    if (config.chain?.some(Boolean)) return config.chain.map(find);
    throw new ForecourtError(
      'ROUTE_CHAIN_EMPTY',
      `The route "${name}" is a chain of nothing. Name its parts in "chain".`,
    );
  }
  try {
    return [singlePart(build(name, type, config, context), sourceOf(name, type, config))];
  } catch (error) {
    throw error instanceof PatternError ? invalidRoute(name, error.message, error) : error;
  }
}

function joinChain(links: readonly Definition[], { abstract, methods }: Partial<Definition>): Definition {
  const inherited = links.findLast((link) => link.methods)?.methods;
  return {
    parts: links.flatMap(({ parts }) => parts),
    sources: links.flatMap(({ sources }) => sources),
    abstract: abstract ?? false,
    methods: methods ?? inherited,
  };
}

/** The routes that one definition makes: itself, or the leaves of its `chains`. */
export function define(
  name: string,
  given: unknown,
  context: RouterContext,
  find: Find,
  parent?: Definition,
): NamedRoute[] {
  try {
    return routesOf(name, given, context, find, parent);
  } catch (error) {
    if (!context.skip || !(error instanceof ForecourtError)) throw error;
    context.skip(name, error);
    // It keeps its name, so that a chain with it matches nothing too.
    return [{ name, ...singlePart({ match: () => undefined }) }];
  }
}

function routesOf(name: string, given: unknown, context: RouterContext, find: Find, parent?: Definition): NamedRoute[] {
  const before = parent ? [parent] : [];
  if (parent && typeof given === 'string') return [{ name, ...joinChain([parent, find(given)], {}) }];
  if (typeof given === 'object' && typeof (given as Partial<Route> | null)?.match === 'function') {
    const { methods, abstract } = given as RouteConfig;
    const config = parse(name, { methods, abstract });
    const links = [...before, singlePart(given as Route)];
    return [{ name, ...joinChain(links, { abstract: config.abstract && !parent, methods: config.methods }) }];
  }

  const config = parse(name, given);
  const links = [...before, ...partsOf(name, given as RouteConfig, config, context, find)];
  const whole = joinChain(links, { abstract: config.abstract && !parent, methods: config.methods });
  const children = Object.entries(config.chains);
  const isEmpty = Object.entries(given as RouteConfig).every(
    ([key, value]) => key === 'name' || (key !== 'route' && !value),
  );
  // ZF1 never matched an empty route, but here it would match the home page.
  if (isEmpty && !parent) {
    context.warn(`The route "${name}" is empty, and was ignored. Give it a "route", or remove it.`);
    return [];
  }
  if (children.length === 0) return [{ name, ...whole }];
  return children.flatMap(([key, child]) => {
    const childName = name + context.chainNameSeparator + (typeof child === 'string' ? child : key);
    return define(childName, child, context, find, whole);
  });
}
