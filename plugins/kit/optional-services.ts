import type { Exchange, Helpers, Services } from '../../kernel/index.js';

/** Returns a singleton service, or `undefined` if no plugin has registered it. */
export function optionalService<Name extends keyof Services>(
  { container }: Pick<Services, 'container'>,
  name: Name,
): Services[Name] | undefined {
  return container.hasRegistration(name) ? container.cradle[name] : undefined;
}

/** Returns the request's view renderer, or `undefined` if that plugin is off. */
export function viewRendererOf(exchange: Exchange): Helpers[keyof Helpers & 'viewRenderer'] | undefined {
  return 'helpers' in exchange && 'viewRenderer' in exchange.helpers ? exchange.helpers.viewRenderer : undefined;
}
