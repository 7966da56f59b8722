import { isPlainObject } from '../../../../helpers/index.js';
import type { App, Names } from '../../../../kernel/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Target } from '../../../mvc/dispatcher/index.js';
import { scriptFile } from '../../../pages/view-renderer/index.js';
import { fallbackChain, isBuiltInErrorPage } from './actions.js';
import {
  type ActionFact,
  anyAction,
  type RouteFact,
  type Sample,
  type TemplateFact,
  type TemplateFacts,
} from './facts.js';
import { jsonOutputsOf } from './json-outputs.js';
import type { ParsedTemplate } from './parse-templates.js';
import { withoutRepeats } from './template-findings.js';
import { checkLayout, checkTemplate } from './templates.js';

const optionsOf = <Options>(app: App, plugin: string): Partial<Options> => app.plugins.get(plugin)?.given ?? {};

function actionsOf(app: App): ActionFact[] {
  const { dispatcher, views } = app.services;
  const given = optionalService(app, 'viewRendererSettings');
  const settings = { ...given, suffix: given?.suffix ?? views.suffix };
  const factOf = ({ module, controller, action, Controller, method = 'actionMissing' }: Target): ActionFact => {
    const any = { module, controller, action: anyAction };
    const outside = { ...settings, scriptPath: given?.scriptPathNoController ?? ':action.:suffix' };
    const script = scriptFile({ module, controller, action }, dispatcher, settings);
    const patterns = [scriptFile(any, dispatcher, settings), scriptFile(any, dispatcher, outside)] as const;
    return { module, controller, action, className: Controller.name, method, script, patterns };
  };
  const actions = dispatcher.targets.map(factOf);
  const {
    module = dispatcher.defaults.module,
    controller = 'error',
    action = 'error',
  } = optionsOf<Names>(app, 'errorHandler');
  const target = dispatcher.resolve(dispatcher.canonicalise({ module, controller, action }));
  if (!target?.exists) return actions;
  const page = factOf(target);
  const others = actions.filter((it) => it.module !== page.module || it.script !== page.script);
  return [...others, { ...page, errorPage: isBuiltInErrorPage(target) ? 'built-in' : 'own' }];
}

function routesOf(app: App): RouteFact[] {
  const { dispatcher } = app.services;
  return (optionalService(app, 'router')?.routes ?? []).map(({ name, parts }) => {
    const isFixed = parts.every(({ type }) => /^(standard|static|hostname|regex)$/.test(type));
    const defaults = Object.assign({}, ...parts.map((part) => part.defaults)) as Partial<Names>;
    const names = dispatcher.canonicalise({
      module: String(defaults.module ?? ''),
      controller: String(defaults.controller ?? ''),
      action: String(defaults.action ?? ''),
    });
    const fixed = (['module', 'controller', 'action'] as const).filter(
      (key) => isFixed && defaults[key] && !parts.some(({ variables }) => variables.includes(key)),
    );
    return {
      name,
      leadsTo: Object.fromEntries(fixed.map((key) => [key, names[key]])),
      parts: parts.map(({ type, pattern, variables, defaults }) => ({
        pattern,
        variables,
        required: type === 'standard' ? variables.filter((it) => !(it in defaults)) : [],
      })),
    };
  });
}

function sampleOf(value: unknown, depth = 0): Sample {
  if (typeof value === 'string' && value !== '') return 'text';
  if (!isPlainObject(value) || depth > 3) return 'unknown';
  // By descriptors, so that no getter runs.
  const members = Object.entries(Object.getOwnPropertyDescriptors(value));
  if (members.length === 0 || 'toLiquid' in value || Object.hasOwn(value, 'toString')) return 'unknown';
  return Object.fromEntries(members.map(([name, member]) => [name, sampleOf(member.value, depth + 1)]));
}

function templateFactOf({ module, name, template, isLayout = false, outline }: ParsedTemplate): TemplateFact {
  return { module, name, file: template?.file ?? name, text: template?.text ?? '', isLayout, outline };
}

/** Describes the application for `TemplateChecker`. It does not load TypeScript. */
export async function gatherFacts(app: App, templates: readonly ParsedTemplate[]): Promise<TemplateFacts> {
  const { views, dispatcher } = app.services;
  const actions = actionsOf(app);
  const findings = [...checkLayout(app, actions), ...templates.flatMap((it) => checkTemplate(app, it))];
  const { globalParams = {} } = optionsOf<{ globalParams: object }>(app, 'router');
  return {
    findings: withoutRepeats(findings),
    templates: templates.map(templateFactOf),
    jsonOutputs: await jsonOutputsOf(app, templates),
    replacedHelpers: dispatcher.modules.flatMap((module) => views.replacedHelpers({ module })),
    actions,
    routes: routesOf(app),
    globalParams: [...Object.keys(globalParams), optionsOf<{ param: string }>(app, 'locale').param || 'locale'],
    globals: Object.fromEntries(Object.entries(views.globals).map(([name, value]) => [name, sampleOf(value)])),
    modules: Object.fromEntries(dispatcher.modules.map((module) => [module, fallbackChain(app, module)])),
    defaultModule: dispatcher.defaults.module,
    layout: optionsOf<{ layout: string }>(app, 'layout').layout || 'layout',
    suffix: views.suffix,
  };
}
