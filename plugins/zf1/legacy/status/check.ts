import { isAbsolute } from 'node:path';
import type { App, Plugin } from '../../../../kernel/index.js';
import type { ApplicationInfo } from '../../../index.js';
import { importFile } from '../../../kit/index.js';
import type { Finding } from '../../../tools/console/index.js';
import { type Decision, Decisions, remedyLines, replacementsIn } from './decisions.js';
import { type Action, type CoveringGuard, type ServedController, survey } from './survey.js';
import { listActions, titleOf, where } from './wording.js';

const hookMethods = ['init', 'preDispatch', 'postDispatch'] as const;

/** Every controller that takes requests from PHP, whether it comes from a file, from code or from a plugin. */
function servedControllers({ services: { dispatcher }, plugins }: App): ServedController[] {
  const served = dispatcher.controllers.map(({ module, controller, actions }) => ({
    module,
    name: controller,
    file: '',
    actions: actions.filter((action) => dispatcher.isDispatchable({ module, controller, action })),
    hasActionMissing: dispatcher.isDispatchable({ module, controller, action: '*' }),
  }));
  // It serves view scripts that have no controller.
  const fallback = { module: dispatcher.defaults.module, name: '*', file: '', actions: ['*'], hasActionMissing: false };
  return plugins.has('fallback') ? [...served, fallback] : served;
}

/** Counts the classes in a prototype chain that define a method. Forecourt's `Controller`, whose hooks are empty, is one. */
function definitionsOf(method: string, prototype: unknown): number {
  if (!prototype) return 0;
  return Number(Object.hasOwn(prototype, method)) + definitionsOf(method, Object.getPrototypeOf(prototype));
}

/** Returns why a replacement does not run for an action, or nothing if it does. */
function faultOf(replacement: string, action: Action, { plugins, services }: App): string | undefined {
  if (!replacement.endsWith('()')) {
    const plugin = plugins.get(replacement);
    if (!plugin) return `There is no plugin "${replacement}". "forecourt plugins" lists them.`;
    const runs = plugin.modules?.some((it) => it.toLowerCase() === action.module) ?? true;
    return runs ? undefined : `The plugin "${replacement}" does not run for the module "${action.module}".`;
  }
  const method = hookMethods.find((it) => `${it}()` === replacement);
  if (!method) return `${replacement} does not run around an action. Name init(), preDispatch() or postDispatch().`;
  if (definitionsOf(method, services.dispatcher.resolve(action)?.Controller.prototype) > 1) return undefined;
  return `The controller ${action.module}/${action.controller} has no ${replacement} of its own.`;
}

/** The name under which a supplier is in the stack, if it is. */
async function pluginNameOf(supplier: string): Promise<string> {
  if (!isAbsolute(supplier)) return supplier;
  const exported = (await importFile(supplier)).default as Plugin | (() => Plugin);
  return (typeof exported === 'function' ? exported() : exported).name;
}

async function checkGuard(guard: CoveringGuard, decision: Decision, app: App): Promise<Finding | undefined> {
  if (decision.isWaived) return undefined;
  const supplied = decision.supplier ? [await pluginNameOf(decision.supplier)] : [];
  const faults = new Set<string | undefined>();
  const exposed = guard.actions.filter((action) => {
    if (action.state === 'php') return false;
    const found = [...replacementsIn(decision, action.module), ...supplied].map((it) => faultOf(it, action, app));
    if (found.includes(undefined)) return false;
    for (const fault of found) faults.add(fault);
    return true;
  });
  if (!exposed[0]) return undefined;
  const subject = guard.reason ? `${titleOf(guard)} ${guard.reason}. It may be an access check, and` : titleOf(guard);
  const remedy = guard.isListed
    ? 'Turn on the plugin that supplies it, or add:'
    : 'To name its replacement, or to do without it, add one of:';
  const lines = [
    `${where(guard)}: ${subject} does not run for ${listActions(exposed)}.`,
    ...faults,
    remedy,
    ...remedyLines(guard, exposed[0]),
  ];
  return { level: 'problem', kind: 'guard', message: lines.join('\n') };
}

/** PHP cannot read Forecourt's session, so its own protected pages keep asking for a login. */
function checkLogin(actions: readonly Action[], { plugins, container }: App): Finding[] {
  const inPhp = actions.filter(({ state }) => state === 'php');
  const hasOwnLogin = container.hasRegistration('authAdapter') && !container.hasRegistration('identitySource');
  if (!plugins.has('legacy') || !hasOwnLogin || inPhp.length === 0) return [];
  const fault = `PHP cannot see Forecourt's login, and still serves ${listActions(inPhp)}.`;
  return [{ level: 'note', kind: 'guard', message: `${fault} If any of those needs a login, port it first.` }];
}

/** Finds the PHP that ran around an action which Forecourt now serves, and that nothing replaces or waives. */
export async function checkGuards(app: App, application: ApplicationInfo): Promise<Finding[]> {
  const { actions, guards } = survey(application, await application.loadControllers(), servedControllers(app));
  const decisions = new Decisions(application, guards);
  const findings = checkLogin(actions, app);
  for (const guard of guards) {
    const finding = await checkGuard(guard, decisions.of(guard), app);
    if (finding) findings.push(finding);
  }
  return [...findings, ...decisions.unmatched.map((message): Finding => ({ level: 'note', kind: 'guard', message }))];
}
