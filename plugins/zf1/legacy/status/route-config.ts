import { Instance, isArray, joined, textOf, type Value } from './php-values.js';

/** Thrown for a route that has no equivalent in INI. The message gives the reason. */
export class Unprintable extends Error {}

const prefix = 'Zend_Controller_Router_Route';
const computed = 'its arguments are known only at run time';

/** The config key for each argument of a route's constructor. An empty key is an argument that the config has no need of. */
const parameters: Readonly<Record<string, readonly string[]>> = {
  [prefix]: ['route', 'defaults', 'reqs'],
  [`${prefix}_Static`]: ['route', 'defaults'],
  [`${prefix}_Regex`]: ['route', 'defaults', 'map', 'reverse'],
  [`${prefix}_Hostname`]: ['route', 'defaults', 'reqs', 'scheme'],
  [`${prefix}_Module`]: ['defaults', '', ''],
  [`${prefix}_Chain`]: [],
  Zend_Rest_Route: ['', 'defaults', ''],
};

/** Quotes text so that PHP and Forecourt both read it back unchanged. */
export function iniText(text: string): string {
  if (!/"|\$\{|\\[\\$]|\\$/.test(text)) return `"${text}"`;
  return text.includes("'") ? `"${text.replace(/["\\$]/g, '\\$&')}"` : `'${text}'`;
}

/** The lines that set a value, or each value of an array, below `resources.router.routes`. */
export function settingLines(path: readonly string[], value: Value): string[] {
  const odd = path.find((key) => !/^[\w/:@-]+$/.test(key));
  if (odd !== undefined) throw new Unprintable(`${JSON.stringify(odd)} cannot be a key in INI`);
  if (isArray(value)) return [...value].flatMap(([key, inner]) => settingLines([...path, key], inner));
  const text = textOf(value);
  if (text === undefined) throw new Unprintable(computed);
  if (/\p{Cc}/u.test(text)) throw new Unprintable('it has a control character');
  return [`resources.router.routes.${path.join('.')} = ${iniText(text)}`];
}

/** A chain's parts become abstract routes, which match only through the chain. */
function chainLines(name: string, chain: Instance, outer: readonly Instance[]): string[] {
  if (outer.includes(chain)) throw new Unprintable('it is chained to itself');
  const links = chain.calls.filter(({ method }) => method === 'chain').map(({ args }) => args);
  if (links.length === 0) throw new Unprintable(computed);
  if (links.some((args) => args.length > 1 && args[1] !== '/'))
    throw new Unprintable('its chain has a separator other than "/"');
  const partName = (at: number): string => `${name}-part${at + 1}`;
  return [
    ...links.flatMap(([part], at) => routeLines(partName(at), part, [...outer, chain])),
    ...settingLines([name, 'type'], `${prefix}_Chain`),
    ...settingLines([name, 'chain'], links.map((_, at) => partName(at)).join(',')),
  ];
}

/** A REST route's third argument lists modules, each alone or with its controllers. */
function restLines(name: string, responders: Value): string[] {
  if (!isArray(responders)) throw new Unprintable(computed);
  return [...responders].flatMap(([key, value]) => {
    if (isArray(value)) return settingLines([name, key], joined([...value.values()], ','));
    if (typeof value !== 'string') throw new Unprintable(computed);
    return settingLines([name, value], '*');
  });
}

/** The lines of application.ini that make the same route as an object in PHP. `chains` are those that it is a part of. */
export function routeLines(name: string | undefined, route: Value, chains: readonly Instance[] = []): string[] {
  if (name === undefined || !(route instanceof Instance)) throw new Unprintable(computed);
  const { className, args, calls } = route;
  const [type, keys] = Object.entries(parameters).find(([it]) => it.toLowerCase() === className.toLowerCase()) ?? [];
  if (!type || !keys) throw new Unprintable(`${className || 'its class'} is the application's own route class`);
  const setter = calls.find(({ method }) => method.startsWith('set'));
  if (setter) throw new Unprintable(`${setter.method}() changes it`);
  if (args.slice(keys.length).some((it) => it !== null))
    throw new Unprintable('it has a translator or locale of its own');

  const lines =
    type === `${prefix}_Chain`
      ? chainLines(name, route, chains)
      : [
          ...(type === prefix ? [] : settingLines([name, 'type'], type)),
          ...args.flatMap((value, at) => (keys[at] && value !== null ? settingLines([name, keys[at]], value) : [])),
          ...(type === 'Zend_Rest_Route' && args.length > 2 ? restLines(name, args[2]) : []),
        ];
  const flag = calls.findLast((it) => it.method === 'isabstract' && it.args.length > 0)?.args[0];
  return chains.length > 0 || flag ? [...lines, ...settingLines([name, 'abstract'], true)] : lines;
}
