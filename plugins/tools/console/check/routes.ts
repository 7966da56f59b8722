import type { RouteInfo } from '../../../mvc/router/index.js';
import type { App } from '../../../../kernel/index.js';
import { namesOf, patternOf } from '../commands/routes.js';
import { describeMissingAction } from './actions.js';
import type { Finding } from '../command.js';

function* missingTargets(app: App, route: RouteInfo): Generator<string | undefined> {
  const { module, controller, action } = namesOf(route);
  if (module !== undefined && controller !== undefined)
    yield describeMissingAction(app, { module, controller, action });
  for (const [module, listed] of route.parts.flatMap(({ restful = {} }) => Object.entries(restful))) {
    for (const controller of listed.filter((it) => it !== '*'))
      yield describeMissingAction(app, { module, controller });
  }
}

export async function* checkRoutes(app: App): AsyncGenerator<Finding> {
  const { router } = app.services;
  const hidden = await router.findHidden();
  // While a site is being ported, a route that leads to no action here leads to PHP.
  const passesToPhp = app.plugins.has('legacy');
  for (const route of router.routes.filter(({ abstract }) => !abstract)) {
    const label = `The route "${route.name}" (${patternOf(route)})`;
    for (const fault of passesToPhp ? [] : missingTargets(app, route))
      if (fault) yield { level: 'problem', kind: 'route', message: `${label} leads to no action: ${fault}` };
    const hiddenBy = hidden.get(route.name);
    if (!hiddenBy) continue;
    const message = `${label} is hidden by "${hiddenBy.name}" (${patternOf(hiddenBy)}). Define it after that one, as the last is tried first.`;
    yield { level: route.name === 'default' ? 'note' : 'problem', kind: 'route', message };
  }
}
