import type { Exchange, Request } from '../../../kernel/index.js';

const nameKeys = ['module', 'controller', 'action'];

/** Whether the request has one `id`, and it is not blank. */
export const hasId = (request: Request): boolean => Boolean(request.getParam('id')?.trim());

/**
 * Whether the URL names an item by a parameter other than `id`. For a change, only a route that was written for the
 * action can do so, such as `boats/:slug/remove`. For a read, `/boats/name/Ada` can too.
 */
export function hasOtherKey({ request, route, services }: Exchange, isRead: boolean): boolean {
  if (!route || 'id' in request.params) return false;
  const parts = services.router.routes.find(({ name }) => name === route.name)?.parts ?? [];
  const isGeneric = parts.some(
    ({ type, variables }) =>
      type === 'module' || type === 'rest' || variables.some((it) => it === 'action' || it === 'id'),
  );
  if (isGeneric && !isRead) return false;
  return Object.entries(route.params).some(
    ([key, value]) => value && !nameKeys.includes(key) && parts.every(({ defaults }) => defaults[key] !== value),
  );
}
