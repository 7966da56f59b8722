import type { App } from '../../../../kernel/index.js';
import { RestController, type Target } from '../../../mvc/dispatcher/index.js';
import { actionPath, optionalService } from '../../../kit/index.js';
import { scriptFile } from '../../../pages/view-renderer/index.js';
import { fallbackChain } from './actions.js';
import type { Finding } from '../command.js';

const respondsItself = /\.(json|download|render|viewRenderer)\b|\.body\s*=/;
const leadsElsewhere = /\.(redirect|redirector|forward)\b/;
const showsForm = /\.helpers\.form\(/;

/** Guesses from an action's source that it needs no script. A wrong guess only adds or drops a note. */
function needsNoScript({ Controller, method = '' }: Target): boolean {
  const action: unknown = Reflect.get(Controller.prototype as object, method);
  const text = String(action);
  return (
    action === Reflect.get(RestController.prototype, method) ||
    respondsItself.test(text) ||
    // An action with a form redirects only once the form is valid.
    (leadsElsewhere.test(text) && !showsForm.test(text)) ||
    /^[^{]*\{\s*throw\b/.test(text)
  );
}

export function* checkScripts(app: App): Generator<Finding> {
  const { dispatcher, views, viewRendererSettings: settings } = app.services;
  const registry = optionalService(app, 'responseContexts');
  if (settings.neverRender) return;
  for (const target of dispatcher.targets.filter((it) => !needsNoScript(it))) {
    const has = (file: string): boolean =>
      fallbackChain(app, target.module).some((module) => views.locate({ file }, 'scripts', { module }).file);
    const page = scriptFile(target, dispatcher, { ...settings, suffix: settings.suffix ?? views.suffix });
    const offer = registry?.offerOf(target, target);
    for (const name of offer?.names ?? []) {
      const { serialize, type } = registry?.get(name) ?? {};
      const script = registry?.scriptOf(name, page) ?? page;
      if (serialize || type === 'text/html' || has(script)) continue;
      const message = `${actionPath(target)} offers the context "${name}", but has no ${script}.`;
      yield { level: 'problem', kind: 'action', message };
    }
    if (offer?.default || has(page)) continue;
    const message = `${actionPath(target)} has no view script ${page}, so it must answer in another way.`;
    yield { level: 'note', kind: 'action', message };
  }
}
