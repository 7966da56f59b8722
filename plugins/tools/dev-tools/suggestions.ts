import { type Exchange, type Names, nearest } from '../../../kernel/index.js';
import { loggablePath } from '../../kit/index.js';
import type { Dispatcher } from '../../mvc/dispatcher/index.js';
import type { RouteInfo } from '../../mvc/router/index.js';

/** What the dispatcher looked for, and what comes close. */
export interface Search {
  readonly names: Names;
  readonly file: string;
  readonly method: string;
  readonly hasController: boolean;
  readonly hasAction: boolean;
  /** The controller's actions if it exists, or else the module's controllers. */
  readonly known: readonly string[];
  readonly near: Names | undefined;
}

const capitalised = (name: string): string =>
  name.replace(/(?:^|[^a-z\d/]+|(?<=\/))([a-z\d])/g, (_, first: string) => first.toUpperCase());

/** The fixed word with which a route's path begins, such as `wish` for `wish/:id`. */
export function openingOf({ parts, abstract }: RouteInfo): string[] {
  const { type = '', pattern = '' } = parts.find((part) => part.type !== 'hostname') ?? {};
  const word = /^\/*([^/:@*][^/]*)/.exec(pattern)?.[1];
  return word && !abstract && (type === 'standard' || type === 'static') ? [word] : [];
}

export function searchFor(dispatcher: Dispatcher, names: Names): Search {
  const inModule = dispatcher.controllers.filter(({ module }) => module === names.module);
  const actionsOf = (name?: string): string[] | undefined => inModule.find((it) => it.controller === name)?.actions;
  const controllers = inModule.filter(({ actions }) => actions.length > 0).map((it) => it.controller);
  const actions = actionsOf(names.controller);
  const hasAction = dispatcher.resolve(names)?.exists === true;
  const controller = nearest(names.controller, controllers);
  const action = nearest(names.action, actionsOf(controller) ?? []);
  return {
    names,
    file: `${dispatcher.settings.controllerDirectoryName}/${capitalised(dispatcher.folderOf(names.controller))}Controller.ts`,
    method: `${capitalised(names.action).replace(/^./, (first) => first.toLowerCase())}Action`,
    hasController: actions !== undefined,
    hasAction,
    known: actions ?? controllers,
    near: !hasAction && controller && action ? { ...names, controller, action } : undefined,
  };
}

/** The request's path with its misspelt segments put right, if they are to blame. */
export function nearPath(
  exchange: Exchange,
  search: Search | undefined,
  openings: readonly string[],
): string | undefined {
  if (search?.hasAction) return undefined;
  const segments = loggablePath(exchange.request).split('/').filter(Boolean);
  const corrected = [...segments];
  if (search?.near) {
    for (const key of ['controller', 'action'] as const) {
      const at = corrected.findIndex((it) => it.toLowerCase() === search.names[key]);
      if (at >= 0) corrected[at] = search.near[key];
    }
  } else if (!search?.hasController && segments[0]) corrected[0] = nearest(segments[0], openings) ?? segments[0];
  const path = corrected.join('/');
  return path === segments.join('/') ? undefined : `${exchange.request.baseUrl}/${path.replaceAll('\\', '%5C')}`;
}
