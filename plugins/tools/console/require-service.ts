import { type App, ForecourtError, type Services } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';

export function requireService<Name extends keyof Services>(app: App, name: Name): Services[Name] {
  const service = optionalService(app, name);
  if (service) return service;
  throw new ForecourtError(
    'PLUGIN_MISSING',
    `This command needs the "${name}" plugin. Put resources.${name} = on in the config.`,
  );
}
