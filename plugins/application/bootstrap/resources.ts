import * as z from 'zod';
import { ForecourtError, type Plugin, suggest } from '../../../kernel/index.js';
import { childOf, isBranch, type Node, toPlain } from '../config/tree.js';
import { option } from '../../kit/index.js';

/** One resource's options, by lower-case name, each with its spelling and its place in the config. */
export class Resource {
  readonly name: string;
  readonly where: () => string;
  /** Whether it is only `off` or nothing, which an INI file cannot tell apart. */
  readonly isBlank: boolean;
  /** Where the config moves the plugin, if it does. */
  stackIndexAt?: () => string;
  readonly #options = new Map<string, [spelling: string, node: Node]>();

  constructor(name: string, node: Node) {
    this.name = name;
    this.where = node.where;
    this.isBlank = !node.value || node.value === '0';
    // `resources.view[] =` and `resources.view = true` only turned a resource on.
    for (const [key, option] of isBranch(node.value) ? node.value : [])
      if (key !== '0' || option.value) this.set(key, option);
    if (node.value === false) this.set('enabled', node);
  }

  get entries(): [spelling: string, node: Node][] {
    return [...this.#options.values()];
  }

  get(option: string): Node | undefined {
    return this.#options.get(option.toLowerCase())?.[1];
  }

  set(option: string, node: Node): void {
    this.#options.set(option.toLowerCase(), [option, node]);
  }

  /** Removes an option that has been translated. */
  take(option: string): Node | undefined {
    const node = this.get(option);
    this.#options.delete(option.toLowerCase());
    return node;
  }

  /** Takes an option, checked and converted. */
  read<Value>(option: string, schema: z.ZodType<Value>): Value | undefined {
    const node = this.take(option);
    return node && check(node, `resources.${this.name}.${option}`, schema);
  }
}

export function check<Value>(node: Node, key: string, schema: z.ZodType<Value>): Value {
  const result = schema.safeParse(toPlain(node));
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => `${[key, ...path].join('.')}: ${message}`);
  throw new ForecourtError('CONFIG_INVALID', `${node.where()}: correct ${faults.join('; ')}`);
}

/** The config's `resources`, whose names ignore case. */
export class Resources {
  readonly #byName = new Map<string, Resource>();

  constructor(tree: Node) {
    const resources = childOf(tree, 'resources')?.value;
    for (const [name, node] of isBranch(resources) ? resources : [])
      this.#byName.set(name.toLowerCase(), new Resource(name, node));
  }

  get all(): Resource[] {
    return [...this.#byName.values()];
  }

  /** An empty one if the config has none. */
  of(name: string): Resource {
    const resource =
      this.#byName.get(name.toLowerCase()) ?? new Resource(name, { value: '', where: () => 'the config' });
    this.#byName.set(name.toLowerCase(), resource);
    return resource;
  }

  /** Whether the config asks for a plugin that is off by default. */
  turnsOn(name: string): boolean {
    const resource = this.#byName.get(name.toLowerCase());
    return resource !== undefined && !resource.isBlank && isEnabled(resource);
  }

  remove(name: string): void {
    this.#byName.delete(name.toLowerCase());
  }

  /** Where an option that a plugin or route refused was written, going by the names in the error's message. */
  locate({ code, detail }: ForecourtError): string | undefined {
    if (code === 'PLUGIN_INDEX_TAKEN') {
      const rivals = [...detail.matchAll(/"(.*?)"/g)].map(([, name = '']) => this.#byName.get(name.toLowerCase()));
      return rivals.map((it) => it?.stackIndexAt?.()).find((where) => where && !where.startsWith('the config'));
    }
    const route = code.startsWith('ROUTE_')
      ? /^The route "(.*?)"|"(.*?)" is a chain/.exec(detail)?.slice(1).find(Boolean)
      : undefined;
    const option = code === 'PLUGIN_OPTIONS' ? /Correct (\S+): /.exec(detail)?.[1]?.split('.') : undefined;
    const [name = '', first = '', ...rest] = route === undefined ? (option ?? []) : ['router', 'routes', route];
    const resource = this.#byName.get(name.toLowerCase());
    let node = resource?.get(first);
    for (const key of rest) node = childOf(node, key) ?? childOf(node, key.replace(/-.*/, '')) ?? node;
    const where = (node ?? resource)?.where();
    return where?.startsWith('the config') ? undefined : where;
  }
}

/** Standard Schema cannot list an object's keys, but zod, valibot and Standard JSON Schema each can. */
export function optionNamesOf({ options }: Plugin): { names: string[]; isOpen: boolean } | undefined {
  interface Shaped {
    shape?: object;
    entries?: object;
    in?: Shaped;
    def?: { catchall?: { type?: string } };
  }
  const schema = (options as Shaped | undefined)?.in ?? (options as Shaped | undefined);
  const fields = schema?.shape ?? schema?.entries;
  if (fields) return { names: Object.keys(fields), isOpen: (schema?.def?.catchall?.type ?? 'never') !== 'never' };
  try {
    const described = options?.['~standard'] as
      | { jsonSchema?: { input(to: object): { properties?: object } } }
      | undefined;
    const properties = described?.jsonSchema?.input({ target: 'draft-2020-12' }).properties;
    return properties && { names: Object.keys(properties), isOpen: false };
  } catch {
    // A schema that JSON cannot describe gets its options as they are spelt.
    return undefined;
  }
}

export const isEnabled = (resource: Resource): boolean => {
  const node = resource.get('enabled');
  return !node || check(node, `resources.${resource.name}.enabled`, option.flag);
};

/** A resource's options under the names that its plugin gives them. Unknown ones are left out, with a warning. */
export function optionsFor(plugin: Plugin, resource: Resource, warn: (message: string) => void): Node {
  const known = optionNamesOf(plugin);
  const options = resource.entries.flatMap(([spelling, node]): [string, Node][] => {
    const name = known?.names.find((it) => it.toLowerCase() === spelling.toLowerCase());
    if (name !== undefined || !known || known.isOpen) return [[name ?? spelling, node]];
    const hint = suggest(spelling, [...known.names, 'enabled', 'stackIndex']);
    const key = `resources.${resource.name}.${spelling}`;
    warn(`${node.where()}: "${plugin.name}" has no option "${spelling}", so ${key} was ignored. ${hint}`);
    return [];
  });
  return { value: new Map(options), where: resource.where };
}

/** Whether a list has a name, ignoring case. */
export const isAmong = (list: readonly string[], key: string): boolean =>
  list.some((it) => it.toLowerCase() === key.toLowerCase());
