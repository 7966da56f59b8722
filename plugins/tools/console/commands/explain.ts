import { inspect } from 'node:util';
import type { Located } from '../../../../views/index.js';
import { actionPath, formatTable, requireService, shortPath } from '../../../kit/index.js';
import type { Command } from '../command.js';
import { type Explanation, explainRequest } from '../explanation.js';
import type { Project } from '../project.js';
import { requestFrom, requestOptions } from '../request-arguments.js';

const brief = (value: unknown): string =>
  inspect(value, { breakLength: Infinity })
    .replace(/, \w+: undefined/g, '')
    .replaceAll('[Object: null prototype] ', '');

function whereIs({ name, file, searched }: Located): string {
  return file
    ? shortPath(file)
    : `There is no ${name}. Looked in ${searched.map(shortPath).join(', ') || 'no folder'}.`;
}

function guardLines({ plugins, annotations, rules }: NonNullable<Explanation['guards']>): string[] {
  const written = annotations.map(
    ({ name, value }) => `@${name}(${value === true ? '' : [value].flat().map(brief).join(', ')})`,
  );
  return [...written, ...rules, `asked in turn: ${plugins.join(', ') || 'none'}`];
}

function textOf({
  routes,
  routed,
  names,
  params,
  controller,
  guards,
  context,
  script,
  layout,
  outcome,
}: Explanation): string {
  const verdicts = formatTable(routes.map(({ name, whyNot }) => [name, whyNot ? `no: ${whyNot}` : 'matches']));
  // A refused request gets an error page, whose layout is not known here.
  const withoutLayout = guards && !outcome ? 'none' : undefined;
  const sections: [string, string | string[] | undefined][] = [
    ['Routes', verdicts && verdicts.split('\n')],
    ['Action', names && actionPath(names) + (routed ? `, which a plugin made of ${actionPath(routed)}` : '')],
    ['Params', params && brief(params)],
    [
      'Controller',
      controller &&
        `${controller.class}.${controller.method}, ${controller.file ? `in ${shortPath(controller.file)}` : 'given in code'}`,
    ],
    ['Guards', guards && guardLines(guards)],
    ['Context', context && `${context.name}, as ${context.type}`],
    ['View script', script ? whereIs(script) : context && 'none: the variables are serialised'],
    ['Layout', layout ? whereIs(layout) : withoutLayout],
    ['Outcome', outcome],
  ];
  return formatTable(
    sections.flatMap(([title, lines]) => [lines || []].flat().map((line, at) => [at === 0 ? title : '', line])),
  );
}

export const explain: Command<Project> = {
  description: 'show where a URL leads and why, without running an action',
  arguments: '<url> [name=value...]',
  options: requestOptions,
  reports: true,
  async run(input, project) {
    const request = requestFrom(input);
    const app = await project.bootUnlogged();
    requireService(app, 'dispatcher');
    const data = await explainRequest(app, request);
    return { data, text: textOf(data), exitCode: data.fails ? 1 : 0 };
  },
};
