import type { Names } from '../../../../kernel/index.js';
import type { RouteInfo, RoutePart } from '../../../mvc/router/index.js';
import { formatTable, requireService } from '../../../kit/index.js';
import type { Command } from '../command.js';
import type { Project } from '../project.js';

function formatPart({ type, pattern, restful = {} }: RoutePart): string {
  if (type === 'hostname') return `//${pattern}`;
  if (type === 'module') return '[/:module]/:controller/:action/*';
  if (type === 'regex') return `/~${pattern}~`;
  if (type === 'custom') return '/(custom)';
  if (type !== 'rest') return `/${pattern.replace(/^\/+|\/+$/g, '')}`;
  const listed = Object.entries(restful).map(([module, controllers]) => `${module}: ${controllers.join(', ')}`);
  return `[/:module]/:controller[/:id] (REST${listed.length > 0 ? ` for ${listed.join('; ')}` : ''})`;
}

export const patternOf = ({ parts }: RouteInfo): string => parts.map(formatPart).join('');

/** The names that a route fixes. One that it leaves to the URL is absent, and one that it leaves to the dispatcher is empty. */
export function namesOf({ parts }: RouteInfo): Partial<Names> {
  const nameOf = (key: keyof Names): string | undefined => {
    if (parts.some(({ type, variables }) => ['module', 'rest', 'custom'].includes(type) || variables.includes(key)))
      return undefined;
    const value = parts.findLast(({ defaults }) => key in defaults)?.defaults[key];
    return typeof value === 'string' ? value : '';
  };
  return { module: nameOf('module'), controller: nameOf('controller'), action: nameOf('action') };
}

export const routes: Command<Project> = {
  description: 'list the routes in the order in which they are tried',
  reports: true,
  async run(_, project) {
    const app = await project.bootUnlogged();
    const { defaults } = requireService(app, 'dispatcher');
    const { routes, baseUrl } = requireService(app, 'router');
    const data = routes.map((route) => {
      const names = namesOf(route);
      const target = (['module', 'controller', 'action'] as const).map((key) =>
        names[key] === '' ? defaults[key] : (names[key] ?? '*'),
      );
      const reqs = route.parts.flatMap((part) =>
        Object.entries(part.reqs).map(([name, it]): [string, string] => [name, String(it)]),
      );
      const { name, methods, abstract } = route;
      return {
        name,
        methods: methods ?? null,
        pattern: patternOf(route),
        target: target.join('/'),
        reqs: Object.fromEntries(reqs),
        abstract,
      };
    });
    const rows = data.map(({ name, methods, pattern, target, reqs, abstract }) => [
      name,
      abstract ? 'abstract' : (methods?.join(',') ?? 'any'),
      pattern,
      target,
      Object.entries(reqs)
        .map((pair) => pair.join(' = '))
        .join(', '),
    ]);
    const heading = ['Name', 'Methods', baseUrl ? `Pattern, under ${baseUrl}` : 'Pattern', 'Action', 'Requirements'];
    return { data, text: formatTable([heading, ...rows]) };
  },
};
