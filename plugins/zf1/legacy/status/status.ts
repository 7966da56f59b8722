import { relative } from 'node:path';
import type { ApplicationInfo } from '../../../index.js';
import { actionPath, escapeControls, formatTable, shortPath } from '../../../kit/index.js';
import type { CommandResult } from '../../../tools/console/index.js';
import { counted } from '../command-output.js';
import { type Decision, Decisions, remedyLines, replacementsIn } from './decisions.js';
import { iniText } from './route-config.js';
import type { CodeRoute } from './routes.js';
import { type Action, type CoveringGuard, type Survey, survey } from './survey.js';
import { abridged, listActions, titleOf, where } from './wording.js';

type DecidedGuard = CoveringGuard & Decision;

const section = (title: string, body: string): string => (body ? `${title}\n\n${body}` : '');

/** Forecourt's actions for which nothing stands in for the guard. */
function exposedBy(guard: DecidedGuard): Action[] {
  if (guard.isWaived || guard.supplier) return [];
  return guard.actions.filter((it) => it.state !== 'php' && replacementsIn(guard, it.module).length === 0);
}

const isNeeded = (guard: DecidedGuard): boolean => exposedBy(guard).length > 0;

function stateOf(guard: DecidedGuard): string {
  if (isNeeded(guard)) return 'missing';
  if (guard.supplier) return 'supplied';
  if (guard.replacements.length > 0) return 'replaced';
  return guard.isWaived ? 'waived' : 'PHP';
}

/** One row for the actions of a controller that are in the same state. */
function actionTable(actions: readonly Action[]): string {
  const groups = new Map<string, Action[]>();
  for (const action of actions) {
    const key = `${action.module}/${action.controller} ${action.state}`;
    groups.set(key, [...(groups.get(key) ?? []), action]);
  }
  const rows = [...groups.values()].flatMap((group) => {
    const [{ module, controller, state }] = group as [Action];
    // Wraps the list after a comma, at about 70 characters.
    const lines =
      group
        .map(({ action }) => action)
        .join(', ')
        .match(/\S.{0,70}(?:,|$)|\S+/g) ?? [];
    return lines.map((line, at) =>
      at > 0 ? ['', '', line] : [state === 'php' ? 'PHP' : state, `${module}/${controller}`, line],
    );
  });
  return formatTable(rows, '  ');
}

function guardText(guard: DecidedGuard): string {
  const controllers = [...new Set(guard.actions.map((it) => `${it.module}/${it.controller}`))];
  const covered = guard.isGlobal
    ? ''
    : `, around ${counted(guard.actions.length, 'action')} of ${abridged(controllers, 3)}`;
  const details = [
    ...(guard.reason ? [`It ${guard.reason}. That counts as a possible access check.`] : []),
    ...guard.hooks.map((hook) => `${hook.name}() at ${where(hook)}`),
    ...(guard.supplier ? [`Supplied by ${shortPath(guard.supplier)}`] : []),
    ...guard.replacements.map((it) => `Replaced by ${it}`),
  ];
  const exposed = exposedBy(guard);
  if (exposed[0]) {
    const remedy = guard.isListed ? 'Supply it in the plugins folder, or add:' : 'Add one of:';
    details.push(`Does not run for ${listActions(exposed)}. ${remedy}`, ...remedyLines(guard, exposed[0]));
  }
  const lines = [
    `${guard.kind === 'plugin' || guard.kind === 'helper' ? 'Registered at ' : ''}${where(guard)}${covered}`,
    ...details,
  ];
  return [`  ${stateOf(guard).padEnd(8)}  ${titleOf(guard)}`, ...lines.map((it) => `            ${it}`)].join('\n');
}

function routeText(route: CodeRoute, root: string): string {
  const { name, source, reason, config, isConditional } = route;
  const head = `; ${where(route)}`;
  if (reason)
    return `${head}: write ${name === undefined ? 'these routes' : JSON.stringify(name)} by hand, as ${reason}.`;
  if (source) {
    const isRead = /^configs[/\\]routes\.(ini|xml|ya?ml|json)$/.test(relative(root, source));
    const advice = isRead
      ? 'which Forecourt reads too.'
      : 'which Forecourt does not read. Copy them to configs/routes.ini.';
    return `${head} adds the routes in ${shortPath(source)}, ${advice}`;
  }
  return (
    isConditional ? [`${head}, only under a condition:`, ...config.map((it) => `; ${it}`)] : [head, ...config]
  ).join('\n');
}

/** The routes as INI that can be pasted, in PHP's order. */
function routeConfig(routes: readonly CodeRoute[], application: ApplicationInfo): string {
  const texts = routes.map((it) => routeText(it, application.root ?? '.'));
  if (routes.some((it) => it.config.length > 0) && application.setting('resources.router.routes')) {
    const firstAfter = routes.findIndex((it) => it.isAfterConfig);
    const marker = '; The routes that the config already has belong here. The last route is tried first.';
    if (!routes.some((it) => it.source)) texts.splice(firstAfter < 0 ? texts.length : firstAfter, 0, marker);
  }
  return texts.join('\n\n');
}

function folderConfig({ startup }: Survey, root: string): string {
  return (startup?.folders.added ?? [])
    .map(({ module, folder, ...place }) => {
      const path = `APPLICATION_PATH ${iniText(`/${relative(root, folder)}`)}`;
      return `resources.frontController.controllerDirectory.${module} = ${path} ; ${where(place)}`;
    })
    .join('\n');
}

function summary(actions: readonly Action[], guards: readonly DecidedGuard[]): string {
  const count = (state: Action['state']): number => actions.filter((it) => it.state === state).length;
  const missing = guards.filter(isNeeded).length;
  if (actions.length === 0) return 'There are no actions.';
  return [
    `${count('ported')} of ${actions.length - count('new')} actions are ported.`,
    count('new') > 0 &&
      `Not counted: ${counted(count('new'), 'action')} that PHP does not have, whether new or deleted from PHP.`,
    missing > 0 && `Forecourt's actions run without ${counted(missing, 'piece')} of PHP, so "forecourt check" fails.`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** Returns the report of `forecourt legacy status`. */
export async function legacyStatus(application: ApplicationInfo): Promise<CommandResult> {
  const modules = await application.loadControllers();
  const served = modules.flatMap(({ module, controllers }) => controllers.map((it) => ({ ...it, module })));
  const found = survey(application, modules, served);
  const decisions = new Decisions(application, found.guards);
  const guards = found.guards.map((it) => ({ ...it, ...decisions.of(it) }));
  const routes = found.startup?.routes.all ?? [];
  const notes = [...(found.startup?.notes ?? []).map((it) => `${where(it)}: ${it.message}`), ...decisions.unmatched];

  const guardsText = (isGlobal: boolean): string =>
    guards
      .filter((it) => it.isGlobal === isGlobal && (isGlobal || it.actions.length > 0 || it.reason))
      .map(guardText)
      .join('\n');
  const text = [
    section('Actions', actionTable(found.actions)),
    section('PHP that runs around every action', guardsText(true)),
    section("PHP that runs around a controller's actions", guardsText(false)),
    section('Modules that only the PHP code names, as config', folderConfig(found, application.root ?? '.')),
    section('Routes that the PHP code adds, as config', routeConfig(routes, application)),
    section('Notes', notes.map((it) => `  ${it}`).join('\n')),
    summary(found.actions, guards),
  ];
  const rows = found.actions.map((it) => ({ ...it, ported: it.state === 'ported' }));
  const actions = rows.filter((it) => it.state !== 'new');
  const data = {
    ported: actions.filter((it) => it.ported).length,
    total: actions.length,
    actions,
    newActions: rows.filter((it) => it.state === 'new'),
    guards: guards.map((guard) => {
      const { id, kind, file, line, hooks, reason, isGlobal, supplier, replacements } = guard;
      const state = stateOf(guard).toLowerCase();
      return {
        id,
        kind,
        state,
        file,
        line,
        hooks,
        reason,
        isGlobal,
        supplier,
        replacements,
        actions: guard.actions.map(actionPath),
      };
    }),
    modules: found.startup?.folders.added ?? [],
    routes,
    notes,
  };
  return { data, text: text.filter(Boolean).join('\n\n').split('\n').map(escapeControls).join('\n') };
}
