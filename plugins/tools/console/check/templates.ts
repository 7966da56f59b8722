import { posix } from 'node:path';
import { type App, ForecourtError, nearest, suggest } from '../../../../kernel/index.js';
import type { Reference, Template } from '../../../../views/index.js';
import type { LayoutOptions } from '../../../pages/layout/index.js';
import { optionalService, shortPath } from '../../../kit/index.js';
import type { RoutePart, Router } from '../../../mvc/router/index.js';
import { describeMissingAction } from './actions.js';
import { type ActionFact, urlArguments } from './facts.js';
import type { ParsedTemplate } from './parse-templates.js';
import { problemAt } from './template-findings.js';
import type { Finding } from '../command.js';

interface Place {
  readonly app: App;
  readonly template: Template;
  /** The modules on whose pages the template can be. */
  readonly modules: readonly string[];
  readonly replacedHelpers: readonly string[];
}

function missingTemplate(
  { app, template, modules }: Place,
  given: string,
  kinds: readonly ('partials' | 'layouts')[],
): string | undefined {
  const name = /^\.\.?\//.test(given) ? posix.join(template.name, '..', given) : given;
  const found = modules.flatMap((module) => kinds.map((kind) => app.services.views.locate(name, kind, { module })));
  if (found.some(({ file }) => file !== undefined)) return undefined;
  const names = app.services.views.list().map((it) => it.name.replace(/\.[^.]+$/, ''));
  const near = nearest(name, names) ?? names.find((it) => it.endsWith(`/${name}`));
  const hint = near && near !== name ? ` Did you mean "${near}"?` : '';
  return `there is no ${JSON.stringify(found[0]?.name)}.${hint} Looked in ${found[0]?.searched.map(shortPath).join(', ')}.`;
}

const hasFixedVariables = ({ type, pattern }: RoutePart): boolean =>
  type === 'hostname' || type === 'static' || (type === 'standard' && !pattern.split('/').includes('*'));

/** A route with fixed variables ignores any other param, so a misspelt one builds the wrong link, or none. */
function urlFault(router: Router, name: string, given: readonly string[]): string | undefined {
  const { parts } = router.routes.find((it) => it.name === name) ?? {};
  if (!parts) return `there is no route "${name}". ${suggest(name, router.names)}`;
  if (!parts.every(hasFixedVariables)) return undefined;
  const variables = parts.flatMap((part) => part.variables);
  const known = [...variables, ...parts.flatMap((part) => Object.keys(part.defaults)), ...urlArguments];
  const stray = given.find((it) => !known.includes(it));
  return stray && `the route "${name}" has no variable "${stray}". ${suggest(stray, variables)}`;
}

function faultOf(
  place: Place,
  { kind, name, args: [first, second, third], args, named = [] }: Reference,
): string | undefined {
  const { app, modules } = place;
  if (kind === 'filter') return `there is no filter or helper "${name}".`;
  if (kind === 'unported') return `PHP is still to be rewritten: ${name}.`;
  if (kind !== 'helper')
    return missingTemplate(place, name, kind === 'layout' ? ['layouts', 'partials'] : ['partials']);
  // What the arguments mean is known only for the standard helpers.
  if (!first || place.replacedHelpers.includes(name)) return undefined;
  if (name === 'appHelper') {
    const [helper = ''] = first.split('.');
    if (app.services.viewHelpers.has(helper)) return undefined;
    return `there is no view helper "${helper}". Port it to views/helpers/.`;
  }
  if (name === 'partial' || name === 'partialLoop') return missingTemplate(place, first, ['partials']);
  const router = optionalService(app, 'router');
  if (name === 'url' && router) return urlFault(router, first, named);
  if (name !== 'action' || !second || (args.length > 2 && !third)) return undefined;
  const faults = (third ? [third] : modules).map((module) =>
    describeMissingAction(app, { module, controller: second, action: first }),
  );
  return faults.every(Boolean) ? faults[0] : undefined;
}

/** The finding for a layout that the config names and that does not exist. */
export function* checkLayout(app: App, actions: readonly ActionFact[]): Generator<Finding> {
  const { views, dispatcher } = app.services;
  const { layout } = (app.plugins.get('layout')?.given ?? {}) as LayoutOptions;
  if (!layout || dispatcher.modules.some((module) => views.locate(layout, 'layouts', { module }).file)) return;
  // While a site is being ported, the config names PHP's layout. Ours is needed once an action here renders a page.
  const rendersPage = ({ module, script, errorPage }: ActionFact): boolean =>
    errorPage !== 'built-in' && views.locate({ file: script }, 'scripts', { module }).file !== undefined;
  if (app.plugins.has('legacy') && !actions.some(rendersPage)) return;
  const message = `resources.layout.layout is "${layout}", but there is no ${layout}.${views.suffix} among the layouts.`;
  yield { level: 'problem', kind: 'template', message };
}

/** Reports a template that cannot be parsed, and each missing partial, route, filter or action that it names. */
export function checkTemplate(app: App, { module, name, template, references, error }: ParsedTemplate): Finding[] {
  if (!template || !references) return [unreadable(name, error)];
  const { views, dispatcher } = app.services;
  const modules = module === dispatcher.defaults.module ? dispatcher.modules : [module];
  const replacedHelpers = modules.flatMap((it) => views.replacedHelpers({ module: it }));
  return references.flatMap((reference) => {
    const fault = faultOf({ app, template, modules, replacedHelpers }, reference);
    return fault ? [problemAt(template.file, reference.line, reference.column ?? 1, fault)] : [];
  });
}

function unreadable(name: string, error: unknown): Finding {
  const detail = error instanceof ForecourtError ? error.detail : `${name}: ${String(error)}`;
  const [, fault, file, line, column, hint] = /^(.*?), file:(.*?) *, line:(\d+), col:(\d+)(.*)/.exec(detail) ?? [];
  if (!file) return { level: 'problem', kind: 'template', message: detail };
  return problemAt(file, Number(line), Number(column), `${fault}${hint || '.'}`);
}
