import { type Exchange, ForecourtError, type Names, type PluginStack, type Steps } from '../../kernel/index.js';
import type { Target } from './target.js';

export const sameController = (a: Names, b: Names): boolean => a.module === b.module && a.controller === b.controller;
export const sameAction = (a: Names, b: Names): boolean => sameController(a, b) && a.action === b.action;

/** An annotation whose plugin is gone, or does not run for this module, would leave the action open. */
export function refuseUnenforced(
  { annotations, Controller, module }: Omit<Target, 'action'>,
  plugins: PluginStack,
): void {
  for (const { name, mustBeEnforced } of annotations) {
    if (!mustBeEnforced || plugins.enforces(name, module)) continue;
    const message = `${Controller.name} has @${name}(), which no plugin enforces in the module "${module}". Register or turn on its plugin, and see that no other has taken that one's name.`;
    throw new ForecourtError('ANNOTATION_UNENFORCED', message);
  }
}

/** Raises `guard`, and tells whether the guards let the target run. Whatever looks like a refusal counts as one. */
export function* approve(exchange: Exchange, target: Target): Steps<boolean> {
  const { request, response } = exchange;
  const { status, wantsPage } = response;
  const refused = (): boolean => {
    if (!sameAction(target, request.names)) request.dispatched = false;
    const answered = (response.status !== status && response.status >= 300) || (wantsPage && !response.wantsPage);
    if (answered && request.dispatched) response.end();
    return !request.dispatched || exchange.stopped;
  };
  exchange.target = target;
  yield exchange.raise('guard', refused);
  if (!refused()) yield exchange.raise('postGuard', refused);
  return !refused();
}
