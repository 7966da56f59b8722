import { type Exchange, type Names, nearest } from '../../../kernel/index.js';
import { loggablePath } from '../../kit/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import type { RouteInfo } from '../../mvc/router/index.js';

/** What the dispatcher looked for, what it found, and the most similar action. */
export interface ActionLookup {
  readonly names: Names;
  readonly file: string;
  readonly method: string;
  readonly hasController: boolean;
  readonly hasAction: boolean;
  /** The controller's actions if it exists, or else the module's controllers. */
  readonly known: readonly string[];
  readonly suggestion: Names | undefined;
}

const pascalCase = (name: string): string =>
  name.replace(/(?:^|[^a-z\d/]+|(?<=\/))([a-z\d])/g, (_, first: string) => first.toUpperCase());

/** Returns the fixed first segment of a route's path, if it has one, such as `wish` for `wish/:id`. */
export function firstSegmentOf({ parts, abstract }: RouteInfo): string[] {
  const { type = '', pattern = '' } = parts.find((part) => part.type !== 'hostname') ?? {};
  const word = /^\/*([^/:@*][^/]*)/.exec(pattern)?.[1];
  return word && !abstract && (type === 'standard' || type === 'static') ? [word] : [];
}

export function lookUpAction(dispatcher: Dispatcher, names: Names): ActionLookup {
  const inModule = dispatcher.controllers.filter(({ module }) => module === names.module);
  const actionsOf = (name?: string): string[] | undefined => inModule.find((it) => it.controller === name)?.actions;
  const controllers = inModule.filter(({ actions }) => actions.length > 0).map((it) => it.controller);
  const actions = actionsOf(names.controller);
  const hasAction = dispatcher.resolve(names)?.exists === true;
  const controller = nearest(names.controller, controllers);
  const action = nearest(names.action, actionsOf(controller) ?? []);
  return {
    names,
    file: `${dispatcher.settings.controllerDirectoryName}/${pascalCase(dispatcher.folderOf(names.controller))}Controller.ts`,
    method: `${pascalCase(names.action).replace(/^./, (first) => first.toLowerCase())}Action`,
    hasController: actions !== undefined,
    hasAction,
    known: actions ?? controllers,
    suggestion: !hasAction && controller && action ? { ...names, controller, action } : undefined,
  };
}

/** Returns the request's path with misspelt segments corrected, or `undefined` if none look misspelt. */
export function suggestPath(
  exchange: Exchange,
  lookup: ActionLookup | undefined,
  firstSegments: readonly string[],
): string | undefined {
  if (lookup?.hasAction) return undefined;
  const segments = loggablePath(exchange.request).split('/').filter(Boolean);
  const corrected = [...segments];
  if (lookup?.suggestion) {
    for (const key of ['controller', 'action'] as const) {
      const at = corrected.findIndex((it) => it.toLowerCase() === lookup.names[key]);
      if (at >= 0) corrected[at] = lookup.suggestion[key];
    }
  } else if (!lookup?.hasController && segments[0]) corrected[0] = nearest(segments[0], firstSegments) ?? segments[0];
  const path = corrected.join('/');
  return path === segments.join('/') ? undefined : `${exchange.request.baseUrl}/${path.replaceAll('\\', '%5C')}`;
}
