import { type Exchange, type Names, type Params, type Plugin, runSteps, type Steps } from '../../../kernel/index.js';
import type { Annotation } from '../../kit/index.js';
import { Controller, dispatcher, runGuards, type Target } from '../../mvc/dispatcher/index.js';

/** What routing and the dispatcher would have found. */
export interface TargetOptions {
  /** The module, controller and action. `default`, `index` and `index` by default. */
  names?: Partial<Names>;
  /** The request's params. */
  params?: Params;
  /** The action's annotations, such as `[authorize('admin')]`. */
  annotations?: readonly Annotation[];
}

class HarnessController extends Controller {}

export function route({ request }: Exchange, { names, params }: TargetOptions): void {
  request.rewrite({ module: 'default', controller: 'index', action: 'index', ...names, params });
}

export function targetOf(names: Names, annotations: readonly Annotation[] = []): Target {
  const method = `${names.action.replace(/[-.](.)/g, (_, letter: string) => letter.toUpperCase())}Action`;
  return { ...names, Controller: HarnessController, method, exists: true, annotations };
}

/** A dispatcher with no controllers: it asks the guards as the real one does, and then calls `action`. */
export function stubDispatcher(targetOptions: TargetOptions, action?: (exchange: Exchange) => unknown): Plugin {
  function* dispatch(exchange: Exchange): Steps {
    // The annotations belong to the first action, and not to the one that a guard forwards to.
    const target = targetOf(exchange.request.names, exchange.passes.length === 1 ? targetOptions.annotations : []);
    const outcome = (exchange.outcome = { completed: false as boolean, guarded: true });
    if (!(yield* runGuards(exchange, target))) return;
    yield action?.(exchange);
    outcome.completed = !exchange.stopped;
  }
  return {
    ...dispatcher(),
    hooks: () => ({
      route: (exchange) => void (exchange.request.action || route(exchange, targetOptions)),
      dispatch: (exchange) => runSteps(dispatch(exchange)),
    }),
  };
}
