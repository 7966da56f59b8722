import { type App, ForecourtError, type Services } from '../../kernel/index.js';

export function optional<Name extends keyof Services>(
  { container, services }: App,
  name: Name,
): Services[Name] | undefined {
  return container.hasRegistration(name) ? services[name] : undefined;
}

export function required<Name extends keyof Services>(app: App, name: Name): Services[Name] {
  const service = optional(app, name);
  if (service) return service;
  throw new ForecourtError(
    'PLUGIN_MISSING',
    `This command needs the "${name}" plugin. Put resources.${name} = on in the config.`,
  );
}
