import type { App } from '../../../kernel/index.js';
import { contexts } from '../../context-switch/annotation.js';
import type { Target } from '../../dispatcher/index.js';
import { RestController } from '../../dispatcher/rest-controller.js';
import { pathOf } from '../../names.js';
import { scriptFile } from '../../view-renderer/view-renderer.js';
import { lendersOf } from './actions.js';
import type { Finding } from './finding.js';

const answering = /\.(redirect|redirector|forward|json|download|render|viewRenderer)\b|\.body\s*=/;

/** Going by its text, so this is a guess. It only spares the reader notes on actions that plainly need no script. */
function answersByItself({ Controller, method = '' }: Target): boolean {
  const action: unknown = Reflect.get(Controller.prototype as object, method);
  const text = String(action);
  return (
    action === Reflect.get(RestController.prototype, method) || answering.test(text) || /^[^{]*\{\s*throw\b/.test(text)
  );
}

export function* checkScripts(app: App): Generator<Finding> {
  const { dispatcher, views, viewRendererSettings: settings, container } = app.services;
  if (settings.neverRender) return;
  for (const target of dispatcher.targets) {
    const imposed = container.hasRegistration('responseContexts') && app.services.responseContexts.imposedOn(target);
    if (imposed || contexts.of(target)?.default || answersByItself(target)) continue;
    const file = scriptFile(target, dispatcher, { ...settings, suffix: settings.suffix ?? views.suffix });
    if (lendersOf(app, target.module).some((module) => views.locate({ file }, 'scripts', { module }).file)) continue;

    yield {
      level: 'note',
      kind: 'action',
      message: `${pathOf(target)} has no view script ${file}, so it must answer in another way.`,
    };
  }
}
