import type { Exchange, Names } from '../../../kernel/index.js';
import { urlDecode } from '../../kit/index.js';
import type { ModuleChains } from './module-chains.js';

/** Routes `/alice` to the catch-all action, unless `alice` is a module or a controller. */
export function routeToCatchAll(exchange: Exchange, chains: ModuleChains, to: Names, param: string): void {
  const { request, route } = exchange;
  if (route?.name !== 'default') return;
  const segment = /^\/+([^/]+)\/*$/.exec(request.path)?.[1];
  if (segment === undefined || segment !== route.params.controller) return;

  const { dispatcher } = exchange.services;
  const value = urlDecode(segment);
  const modules = chains.chainOf(request.module) ?? [request.module];
  const isTaken = modules.some((module) => dispatcher.hasController({ module, controller: value }));
  if (isTaken || dispatcher.hasModule(value)) return;

  const names = dispatcher.canonicalise(to);
  request.routeParams = { ...route.params, ...names, [param]: value };
  request.rewrite({ ...names, params: request.routeParams });
}
