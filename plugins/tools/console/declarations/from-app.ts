import type { App, Names } from '../../../../kernel/index.js';
import { optionalService } from '../../../kit/index.js';
import type { RoutePart, RouterOptions } from '../../../mvc/router/index.js';
import { fallbackChain, isBuiltInErrorPage } from '../check/actions.js';
import { type Declarations, type Entry, unionOf } from './declarations.js';

function variablesOf({ type, pattern, variables }: RoutePart): Entry {
  if (type === 'static') return { names: [], isOpen: false };
  if (type === 'hostname')
    return { names: pattern.startsWith('*') ? [...variables, 'subdomain'] : variables, isOpen: false };
  if (type === 'module' || type === 'rest') return { names: ['module', 'controller', 'action'], isOpen: true };
  // A regex route also takes its groups by number.
  if (type !== 'standard') return { names: variables.filter((it) => !/^\d+$/.test(it)), isOpen: true };
  const segments = pattern.split('/');
  return { names: segments.flatMap((it) => /^:(?!:)@?(.+)/s.exec(it)?.[1] ?? []), isOpen: segments.includes('*') };
}

function routesOf(app: App): Map<string, Entry> {
  const { globalParams = {} } = (app.plugins.get('router')?.given ?? {}) as RouterOptions;
  const globals = { names: Object.keys(globalParams), isOpen: false };
  const routes = optionalService(app, 'router')?.routes ?? [];
  return new Map(routes.map(({ name, parts }) => [name, unionOf([...parts.map(variablesOf), globals])]));
}

function actionsOf(app: App): Map<string, Entry> {
  const found = new Map<string, Entry>();
  const dispatcher = optionalService(app, 'dispatcher');
  // While a site is being ported, PHP has actions that Forecourt does not know of.
  if (!dispatcher || app.plugins.has('legacy')) return found;
  const { controllers, settings } = dispatcher;
  const { action: errorAction = 'error' } = (app.plugins.get('errorHandler')?.given ?? {}) as Partial<Names>;
  for (const module of dispatcher.modules) {
    const chain = fallbackChain(app, module);
    for (const { actions, ...names } of controllers.filter((it) => chain.includes(it.module))) {
      const missing = dispatcher.resolve({ ...names, action: '' });
      // The built-in error page has an actionMissing, but answers to one name only.
      const entry =
        missing && isBuiltInErrorPage(missing)
          ? { names: [dispatcher.canonicalise({ ...names, action: errorAction }).action], isOpen: false }
          : { names: actions, isOpen: missing?.exists === true || settings.useCaseSensitiveActions };
      const key = `${module}/${names.controller}`;
      found.set(key, unionOf([found.get(key) ?? entry, entry]));
    }
  }
  return found;
}

/** Returns the routes and actions that a booted application has. */
export const declarationsOf = (app: App): Declarations => ({ Routes: routesOf(app), Actions: actionsOf(app) });
