import { type Exchange, ForecourtError, type Helpers, type Services } from '../../kernel/index.js';

/** Returns a singleton service, or `undefined` if no plugin has registered it. */
export function optionalService<Name extends keyof Services>(
  { container }: Pick<Services, 'container'>,
  name: Name,
): Services[Name] | undefined {
  return container.hasRegistration(name) ? container.cradle[name] : undefined;
}

/** Returns the service that a command needs from the plugin of the same name, or throws if that plugin is off. */
export function requireService<Name extends keyof Services>(
  app: Pick<Services, 'container'>,
  name: Name,
): Services[Name] {
  const service = optionalService(app, name);
  if (service) return service;
  const message = `This command needs the "${name}" plugin. Put resources.${name} = on in the config.`;
  throw new ForecourtError('PLUGIN_MISSING', message);
}

/** Returns the request's view renderer, or `undefined` if that plugin is off. */
export function viewRendererOf(exchange: Exchange): Helpers[keyof Helpers & 'viewRenderer'] | undefined {
  return 'helpers' in exchange && 'viewRenderer' in exchange.helpers ? exchange.helpers.viewRenderer : undefined;
}
