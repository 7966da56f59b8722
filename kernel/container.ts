import { asFunction, asValue, type AwilixContainer, createContainer, type Resolver } from 'awilix';
import { ForecourtError } from './errors.js';
import type { Exchange, RequestServices, Services } from './index.js';

/** awilix registrations by name. */
export type Registrations = { [Name in keyof RequestServices]?: Resolver<RequestServices[Name]> } & {
  [name: string]: Resolver<unknown> | undefined;
};

function lifetimeError(message: string, cause?: unknown): ForecourtError {
  return new ForecourtError('SERVICE_LIFETIME', message, { cause });
}

/** Turns awilix's resolution error into a coded one. Its errors can be told apart only by their text. */
export function explain(error: unknown): unknown {
  if (!(error instanceof Error) || error.name !== 'AwilixResolutionError') return error;
  const path = /Resolution path: (.*)/.exec(error.message)?.[1];
  const [, inner, outer] =
    /Dependency '(.*)' has a shorter lifetime than its ancestor: '(.*)'/.exec(error.message) ?? [];
  if (inner) {
    const remedy = `Let "${inner}" live as long, or ask for it in each request, through exchange.services.`;
    return lifetimeError(`"${outer}" would outlive "${inner}", which it asks for (${path}). ${remedy}`, error);
  }
  const [fault] = error.message.split('\n');
  const message = `${fault} Check the spelling and the registrations along ${path}.`;
  return new ForecourtError('SERVICE_UNRESOLVED', message, { cause: error });
}

export function resolve(container: AwilixContainer, name: string | symbol): unknown {
  try {
    return container.resolve(name);
  } catch (error) {
    throw explain(error);
  }
}

export function register(root: AwilixContainer, name: string, resolver: Resolver<unknown> | undefined): void {
  if (typeof resolver?.resolve !== 'function') {
    const message = `"${name}" is not an awilix registration. Wrap it in asValue(), asClass() or asFunction().`;
    throw new ForecourtError('SERVICE_INVALID', message);
  }
  // Even in strict mode the root would build a scoped service, and then share it between all requests.
  const inScopeOnly = (container: AwilixContainer): unknown => {
    if (container !== root) return resolver.resolve(container);
    throw lifetimeError(`"${name}" is scoped, but was asked for outside a request. Ask exchange.services for it.`);
  };
  root.register(name, resolver.lifetime === 'SCOPED' ? { ...resolver, resolve: inScopeOnly } : resolver);
  // A cached predecessor would hide the new registration. Under another key it is still disposed at close.
  const predecessor = root.cache.get(name);
  if (predecessor) root.cache.set(Symbol(name), predecessor).delete(name);
}

/** Builds the singletons among `names`, so that their mistakes show at boot. */
export async function buildSingletons(root: AwilixContainer, names: readonly string[]): Promise<void> {
  for (const name of names) {
    try {
      const service = root.getRegistration(name)?.lifetime === 'SINGLETON' && resolve(root, name);
      if (service instanceof Promise) await service;
    } catch (cause) {
      if (cause instanceof ForecourtError) throw cause;
      throw new ForecourtError('SERVICE_FAILED', `"${name}" could not be built. Correct this: ${String(cause)}`, {
        cause,
      });
    }
  }
}

export function createRoot(): AwilixContainer<Services> {
  const root = createContainer<Services>({ strict: true });
  root.register('container', asValue(root));
  // Each scope overrides `exchange`. This one makes a singleton that asks for it a lifetime mistake.
  register(root, 'exchange', { lifetime: 'SCOPED', resolve: () => undefined });
  register(root, 'request', asFunction(({ exchange }: { exchange: Exchange }) => exchange.request).scoped());
  register(root, 'response', asFunction(({ exchange }: { exchange: Exchange }) => exchange.response).scoped());
  return root;
}

/** With `forExchange`, a registration supplies its value to `exchange.services` without an awilix scope. */
export type RequestResolver = Resolver<unknown> & { forExchange?(exchange: Exchange): unknown };

/** Whether a registration resolves the same everywhere: a singleton, or a value, whose resolver takes no container. */
export function isShared(resolver: Resolver<unknown> | null): boolean {
  return resolver?.lifetime === 'SINGLETON' || (resolver?.isLeakSafe === true && resolver.resolve.length === 0);
}
