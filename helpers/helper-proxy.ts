type MaybeDirect = object & { direct?: unknown };

/** The type, in `Helpers` or `ViewHelpers`, of a helper that has `direct`. */
export type Callable<Helper extends { direct: unknown }> = Helper & Helper['direct'];

/** A helper with `direct` as a function that also has the helper's members. */
function callable(helper: MaybeDirect): object {
  if (typeof helper.direct !== 'function') return helper;
  return new Proxy(helper.direct.bind(helper) as object, {
    get(_, name) {
      const member: unknown = Reflect.get(helper, name);
      // Private fields cannot be reached through a proxy.
      return typeof member === 'function' && name !== 'constructor' ? (member.bind(helper) as unknown) : member;
    },
    set: (_, name, value) => Reflect.set(helper, name, value),
    has: (_, name) => name in helper,
    getPrototypeOf: () => Object.getPrototypeOf(helper) as object,
  });
}

/** Returns an object with the helpers as its properties, each built when it is first read. */
export function helperProxy(registry: { has(name: string): boolean }, instanceOf: (name: string) => object): object {
  const proxies = new Map<object, object>();
  return new Proxy(
    {},
    {
      has: (_, name) => typeof name === 'string' && registry.has(name),
      get(_, name) {
        // Promises, JSON and inspectors probe for these.
        if (typeof name === 'symbol' || name === 'then' || name === 'toJSON') return undefined;
        const helper = instanceOf(name);
        if (!proxies.has(helper)) proxies.set(helper, callable(helper));
        return proxies.get(helper);
      },
    },
  );
}
