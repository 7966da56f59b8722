import type { Names } from '../../../../../kernel/index.js';
import { scriptOf } from '../../../../../views/index.js';
import { type ActionFact, anyAction, type TemplateFact, type TemplateFacts } from '../facts.js';
import { letters } from '../letters.js';
import type { Catalog } from './catalog.js';
import { type Code, Effects } from './effects.js';
import type { Origin } from './route-uses.js';
import { number, text } from './shapes.js';
import { usageOf } from './usage.js';
import { Variables } from './variables.js';

/** An action, with the scripts that it may render and the variables that they get. */
export interface Page {
  readonly action: ActionFact;
  readonly variables: Variables;
  readonly origins: readonly Origin[];
  readonly scripts: readonly TemplateFact[];
  /** The scripts that a computed name may lead to. They may as well be partials, or unused. */
  readonly possibleScripts: readonly TemplateFact[];
}

/** Whether a forward can lead to an action. Without `from`, a name that it leaves out can be anything. */
function leadsTo(forward: Partial<Names>, to: Names, from?: Names): boolean {
  return (['module', 'controller', 'action'] as const).every((key) => {
    // The names below one that is given go back to their defaults, which the config can change.
    const isReset = key === 'action' || (key === 'controller' && forward.module !== undefined);
    const name = forward[key] ?? (isReset ? '*' : (from?.[key] ?? '*'));
    return name === '*' || letters(name) === letters(to[key]);
  });
}

function effectsOf(action: ActionFact, code: Code): Effects {
  const effects = new Effects();
  if (action.errorPage === 'built-in')
    effects.variables.merge(Variables.of({ status: number, title: text, message: text, details: text }));
  else {
    const found = code.effectsOf(action);
    if (found) return found;
    effects.variables.isOpen = true;
  }
  return effects;
}

function scriptsOf(
  action: ActionFact,
  effects: Effects,
  facts: TemplateFacts,
  catalog: Catalog,
): Pick<Page, 'scripts' | 'possibleScripts'> {
  const { module, patterns } = action;
  const used = effects.noController ? patterns : patterns.slice(0, 1);
  const chosen = [action.action, ...effects.scripts].flatMap((name) =>
    name === undefined ? [] : used.map((pattern) => pattern.replace(anyAction, scriptOf(name))),
  );
  const scripts = new Set([action.script, ...chosen].flatMap((name) => catalog.scripts(name, module)));
  const isComputed = effects.scripts.includes(undefined) || action.method === 'actionMissing';
  const starts = isComputed && !action.errorPage ? used.map((pattern) => pattern.split(anyAction)[0] ?? '') : [];
  const possibleScripts = starts.flatMap((start) =>
    facts.templates.filter(
      (it) => !it.isLayout && it.name.startsWith(start) && facts.modules[module]?.includes(it.module),
    ),
  );
  return { scripts: [...scripts], possibleScripts };
}

/** Works out each action's scripts and variables, with those that it inherits from actions which forward to it. */
export function pagesOf(facts: TemplateFacts, code: Code, catalog: Catalog): Page[] {
  const all = facts.actions.map((action) => ({ action, effects: effectsOf(action, code) }));
  const forwarding = all.filter(({ effects }) => effects.forwards.length > 0);
  const embedded = facts.templates.flatMap(({ outline }) => [...usageOf(outline ?? []).embedded]);
  const anywhere = [...code.ambient.forwards, ...[...new Set(embedded)].map((action) => ({ action }))];
  return all.map((page) => {
    const { action } = page;
    const sources = new Set([page]);
    for (const { action: to } of sources) {
      for (const from of forwarding)
        if (from.effects.forwards.some((it) => leadsTo(it, to, from.action))) sources.add(from);
    }
    const variables = new Variables().merge(
      code.ambient.variables,
      ...[...sources].map(({ effects }) => effects.variables),
    );
    // The error page keeps what the action that failed had assigned.
    if (action.errorPage) variables.merge(code.all.variables);
    const isAnywhere = action.errorPage ?? [...sources].some((to) => anywhere.some((it) => leadsTo(it, to.action)));
    const origins: Origin[] = isAnywhere ? ['anywhere'] : [...sources].map((it) => it.action);
    const effects = new Effects().merge(page.effects);
    effects.scripts.push(...code.ambient.scripts);
    effects.noController ||= code.ambient.noController;
    return { action, variables, origins, ...scriptsOf(action, effects, facts, catalog) };
  });
}
