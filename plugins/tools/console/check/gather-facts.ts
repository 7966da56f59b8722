import { setImmediate } from 'node:timers/promises';
import type { App, Names } from '../../../../kernel/index.js';
import type { Outline, Reference, Template } from '../../../../views/index.js';
import { optionalService } from '../../../kit/index.js';
import type { Target } from '../../../mvc/dispatcher/index.js';
import { scriptFile } from '../../../pages/view-renderer/index.js';
import type { Finding } from '../command.js';
import { fallbackChain } from './actions.js';
import {
  type ActionFact,
  anyAction,
  type RouteFact,
  type Sample,
  type TemplateFact,
  type TemplateFacts,
} from './facts.js';
import { jsonOutputsOf } from './json-outputs.js';
import { withoutRepeats } from './template-findings.js';
import { checkLayout, checkReferences, unreadable } from './templates.js';

interface Parsed {
  readonly text: string;
  readonly references: Reference[];
  readonly outline: Outline | undefined;
  readonly isLayout: boolean;
}

/** So that after a save only the changed template is parsed. */
const parsedByApp = new WeakMap<App, Map<string, Parsed>>();

const optionsOf = <Options>(app: App, plugin: string): Partial<Options> => app.plugins.get(plugin)?.given ?? {};

async function parse(app: App, template: Template, module: string): Promise<Parsed> {
  const { views } = app.services;
  const known = parsedByApp.get(app) ?? new Map<string, Parsed>();
  parsedByApp.set(app, known);
  const key = `${module} ${template.file}`;
  let parsed = known.get(key);
  if (parsed?.text !== template.text) {
    // The application may be serving requests.
    await setImmediate();
    parsed = {
      text: template.text,
      references: await views.referencesOf(template, { module }),
      outline: await views.outlineOf(template, { module }),
      isLayout: views.locate({ file: template.name }, 'layouts', { module }).file === template.file,
    };
    known.set(key, parsed);
  }
  return parsed;
}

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
  return [...others, { ...page, errorPage: page.className.includes('DefaultErrorController') ? 'built-in' : 'own' }];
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
  const isPlain =
    typeof value === 'object' && value && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object);
  if (!isPlain || depth > 3) return 'unknown';
  // By descriptors, so that no getter runs.
  const members = Object.entries(Object.getOwnPropertyDescriptors(value));
  if (members.length === 0 || 'toLiquid' in value || Object.hasOwn(value, 'toString')) return 'unknown';
  return Object.fromEntries(members.map(([name, member]) => [name, sampleOf(member.value, depth + 1)]));
}

/** Parses the application's templates, and describes it for `TemplateChecker.checkFacts`. It does not load TypeScript. */
export async function gatherFacts(app: App): Promise<TemplateFacts> {
  const { views, dispatcher } = app.services;
  const findings: Finding[] = [...checkLayout(app)];
  const templates: TemplateFact[] = [];
  for (const { module, name, read } of views.list()) {
    let template: Template | undefined;
    try {
      template = read();
      if (!template) continue;
      const { references, ...parsed } = await parse(app, template, module);
      const modules = module === dispatcher.defaults.module ? dispatcher.modules : [module];
      findings.push(...checkReferences({ app, template, modules }, references));
      templates.push({ module, name, file: template.file, ...parsed });
    } catch (error) {
      findings.push(unreadable(name, error));
      templates.push({ module, name, file: template?.file ?? name, text: '', isLayout: false, outline: undefined });
    }
  }
  const { globalParams = {} } = optionsOf<{ globalParams: object }>(app, 'router');
  return {
    findings: withoutRepeats(findings),
    templates,
    jsonOutputs: await jsonOutputsOf(app, templates),
    actions: actionsOf(app),
    routes: routesOf(app),
    globalParams: [...Object.keys(globalParams), optionsOf<{ param: string }>(app, 'locale').param || 'locale'],
    globals: Object.fromEntries(Object.entries(views.globals).map(([name, value]) => [name, sampleOf(value)])),
    modules: Object.fromEntries(dispatcher.modules.map((module) => [module, fallbackChain(app, module)])),
    defaultModule: dispatcher.defaults.module,
    layout: optionsOf<{ layout: string }>(app, 'layout').layout || 'layout',
    suffix: views.suffix,
  };
}
