import { type App, ForecourtError, suggest } from '../../../../kernel/index.js';
import { formatTable } from '../../../kit/index.js';
import type { Command } from '../command.js';
import type { Project } from '../project.js';

const lifecycle =
  'boot postBoot routeStartup route routeShutdown dispatchLoopStartup preDispatch dispatch guard postGuard postDispatch dispatchLoopShutdown send close error'.split(
    ' ',
  );

export interface Listening {
  readonly name: string;
  readonly stackIndex: number | null;
  /** The only modules in which the plugin's request hooks run. */
  readonly modules: readonly string[] | null;
}

/** Returns each event's listeners in running order. The events are in the order of the lifecycle. */
export function listenersOf(app: App): Map<string, Listening[]> {
  const stack = app.plugins.list();
  const events = new Set([
    ...lifecycle,
    ...stack.flatMap(({ events = {}, listensTo }) => [...Object.keys(events), ...listensTo]),
  ]);
  return new Map(
    [...events].map((event) => {
      const listening = stack.filter(({ listensTo }) => listensTo.includes(event));
      const ordered = event === 'close' ? listening.toReversed() : listening;
      return [event, ordered.map(({ name, stackIndex = null, modules = null }) => ({ name, stackIndex, modules }))];
    }),
  );
}

export const plugins: Command<Project> = {
  description: 'list the plugins, and the order in which they hear each event',
  arguments: '[event]',
  reports: true,
  async run({ args: [only] }, project) {
    const app = await project.bootUnlogged();
    const all = listenersOf(app);
    if (only !== undefined && !all.has(only))
      throw new ForecourtError('ARGUMENT_INVALID', `There is no event "${only}". ${suggest(only, all.keys())}`);
    const events = [...all].filter(([event, listening]) =>
      only === undefined ? listening.length > 0 : event === only,
    );
    const stack = app.plugins
      .list()
      .map(({ name, stackIndex = null, modules = null }) => ({ name, stackIndex, modules }));
    const rowOf = ({ name, stackIndex, modules }: Listening): string[] => [
      String(stackIndex ?? '').padStart(6),
      name,
      modules ? `only in ${modules.join(', ')}` : '',
    ];
    const sections: [string, Listening[]][] = only === undefined ? [['The stack', stack], ...events] : events;
    const text = sections
      .map(([title, listening]) => `${title}\n${formatTable(listening.map(rowOf), '  ') || '  none'}`)
      .join('\n\n');
    return { data: { stack, events: Object.fromEntries(events) }, text };
  },
};
