import type { Exchange, Services } from '../../kernel/index.js';
import type { ViewRenderer } from '../pages/view-renderer/index.js';

/** A singleton whose plugin may be off. */
export function optionalService<Name extends keyof Services>(
  { container }: Pick<Services, 'container'>,
  name: Name,
): Services[Name] | undefined {
  return container.hasRegistration(name) ? container.cradle[name] : undefined;
}

/** The request's view renderer, unless that plugin is off. */
export function viewRendererOf(exchange: Exchange): ViewRenderer | undefined {
  return 'helpers' in exchange && 'viewRenderer' in exchange.helpers ? exchange.helpers.viewRenderer : undefined;
}
