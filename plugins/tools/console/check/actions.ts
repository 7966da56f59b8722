import type { App, Names } from '../../../../kernel/index.js';
import type { FallbackOptions } from '../../../mvc/fallback/index.js';

/** A module, and those that it borrows from. */
export function fallbackChain(app: App, module: string): string[] {
  const fallbacks = (app.plugins.get('fallback')?.given as FallbackOptions | undefined)?.modules ?? {};
  const next = Object.entries(fallbacks).find(([borrower]) => borrower.toLowerCase() === module)?.[1];
  return [module, ...(next ? fallbackChain(app, next.toLowerCase()) : [])];
}

/** Why names lead nowhere, if they do. With no action among them, a controller is enough. */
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
