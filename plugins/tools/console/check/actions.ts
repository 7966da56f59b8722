import type { App, Names } from '../../../../kernel/index.js';
import type { Target } from '../../../mvc/dispatcher/index.js';
import type { FallbackOptions } from '../../../mvc/fallback/index.js';

/** Whether a target is the error page that an application gets if it has none. A bundler may add to the class's name. */
export const isBuiltInErrorPage = ({ Controller }: Target): boolean =>
  Controller.name.includes('DefaultErrorController');

/** Returns a module and its fallback modules, in order. */
export function fallbackChain(app: App, module: string): string[] {
  const fallbacks = (app.plugins.get('fallback')?.given as FallbackOptions | undefined)?.modules ?? {};
  const next = Object.entries(fallbacks).find(([borrower]) => borrower.toLowerCase() === module)?.[1];
  return [module, ...(next ? fallbackChain(app, next.toLowerCase()) : [])];
}

/** Explains why an action does not exist, or returns nothing if it does. Without `action`, checks the controller. */
export function describeMissingAction(
  app: App,
  { action, ...spelt }: Omit<Names, 'action'> & { action?: string },
): string | undefined {
  const { dispatcher } = app.services;
  const names = dispatcher.canonicalise({ ...spelt, action: action ?? '' });
  const owners = fallbackChain(app, names.module)
    .map((module) => ({ ...names, module }))
    .filter((it) => dispatcher.hasController(it));
  if (!owners[0]) return dispatcher.missingControllerError(names).detail.replace(/ Controllers are files.*/, '');
  if (action === undefined || owners.some((it) => dispatcher.resolve(it)?.exists)) return undefined;
  return `"${names.controller}" has no action "${names.action}". ${dispatcher.suggestAction(owners[0])}`;
}
