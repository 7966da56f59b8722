import { ForecourtError, type Plugin } from '../../../kernel/index.js';
import { merge } from '../config/merge.js';
import { childOf, isBranch, type Node, toPlain } from '../config/tree.js';
import { option } from '../../kit/index.js';
import type { ErrorPolicy } from './error-policy.js';
import { check, isAmong, type Resources } from './resources.js';

/** These plugins act on PHP's requests too, so a mistake in their options always stops the boot. */
export const neverSkipped = ['legacy', 'proxy', 'rateLimiter', 'maintenance'];
/** These decide who may run an action. */
const accessChecks = ['auth', 'acl', 'authTable', 'csrf', 'methodGuard', 'ajaxGuard'];
/** These serve pages of their own, so they stay off unless they are clearly wanted. */
const servingPages = ['devTools', 'health', 'fallback'];
/** A part of these options is worse than none: half of an ACL, or a database connection without its TLS. */
const allOrNothing = [...accessChecks, 'db', 'redis'];

/** A ZF1 application's own resource may use these names for something else. */
export function skipUnusableSwitches(resources: Resources, errorPolicy: ErrorPolicy): void {
  for (const resource of resources.all.filter(({ name }) => !isAmong(['legacy'], name))) {
    for (const [setting, schema] of Object.entries({
      enabled: option.flag,
      stackIndex: option.integer,
      package: option.text,
    })) {
      const [node, key] = [resource.get(setting), `resources.${resource.name}.${setting}`];
      if (!node || errorPolicy.attempt(key, () => check<unknown>(node, key, schema)) !== undefined) continue;
      resource.take(setting);
      if (setting === 'enabled' && isAmong(servingPages, resource.name))
        resource.set(setting, { ...node, value: false });
    }
  }
}

/** The deepest node on an issue's path, with its key. Schemas number the entries of a branch that they read as a list. */
function nodeOnPath(root: Node, path: readonly PropertyKey[]): [keys: string[], node: Node] {
  const keys: string[] = [];
  let node = root;
  for (const step of path) {
    const entries = isBranch(node.value) ? [...node.value] : [];
    const [key, child] = typeof step === 'number' ? (entries[step] ?? []) : [String(step), childOf(node, String(step))];
    if (key === undefined || !child) break;
    keys.push(key);
    node = child;
  }
  return [keys, node];
}

function without(node: Node, unwanted: ReadonlySet<Node>): Node {
  if (!isBranch(node.value)) return node;
  const kept = [...node.value].filter(([, child]) => !unwanted.has(child));
  return { ...node, value: new Map(kept.map(([key, child]) => [key, without(child, unwanted)])) };
}

/** Returns the options that a built-in plugin's schema accepts, or `undefined` if it has to do without all of them. */
export async function usableOptions(
  plugin: Plugin,
  options: Node,
  errorPolicy: ErrorPolicy,
): Promise<Node | undefined> {
  const { name } = plugin;
  if (neverSkipped.includes(name)) return options;
  const result = await plugin.options?.['~standard'].validate(merge(plugin.given, toPlain(options)));
  if (!result?.issues) return options;

  const refused = new Set<Node>();
  for (const { path = [], message } of result.issues) {
    const steps = path.map((step) => (typeof step === 'object' ? step.key : step));
    const [keys, node] = nodeOnPath(options, steps);
    const key = ['resources', name, ...keys].join('.');
    const isWhole = node === options || allOrNothing.includes(name);
    const fault = message.replace(/\.?$/, '.');
    errorPolicy.skip({
      error: new ForecourtError('PLUGIN_OPTIONS', `${node.where()}: correct ${key}: ${fault}`),
      warning: `${node.where()}: Forecourt cannot use ${key}, so ${isWhole ? `all of resources.${name}` : 'it'} was ignored: ${fault}`,
      mayGuard: accessChecks.includes(name),
    });
    if (isWhole) return undefined;
    refused.add(node);
  }
  return usableOptions(plugin, without(options, refused), errorPolicy);
}
