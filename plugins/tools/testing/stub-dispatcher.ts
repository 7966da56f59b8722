import { type Exchange, type Names, type Params, type Plugin, runSteps, type Steps } from '../../../kernel/index.js';
import type { Annotation } from '../../kit/index.js';
import { approve, refuseUnenforced } from '../../mvc/dispatcher/guard.js';
import { Controller, dispatcher, type Target } from '../../mvc/dispatcher/index.js';

/** What routing and the dispatcher would have found. */
export interface Aim {
  /** `default`, `index` and `index`, unless given. */
  names?: Partial<Names>;
  params?: Params;
  /** The target's, such as `[authorize('admin')]`. */
  annotations?: readonly Annotation[];
}

class HarnessController extends Controller {}

export function route({ request }: Exchange, { names, params }: Aim): void {
  request.rewrite({ module: 'default', controller: 'index', action: 'index', ...names, params });
}

export function targetOf(names: Names, annotations: readonly Annotation[] = []): Target {
  const method = `${names.action.replace(/[-.](.)/g, (_, letter: string) => letter.toUpperCase())}Action`;
  return { ...names, Controller: HarnessController, method, exists: true, annotations };
}

/** A dispatcher with no controllers: it asks the guards as the real one does, and then calls `action`. */
export function standIn(aim: Aim, action?: (exchange: Exchange) => unknown): Plugin {
  function* dispatch(exchange: Exchange): Steps {
    // The annotations belong to the first action, and not to the one that a guard forwards to.
    const target = targetOf(exchange.request.names, exchange.passes.length === 1 ? aim.annotations : []);
    refuseUnenforced(target, exchange.services.app.plugins);
    const outcome = (exchange.outcome = { completed: false as boolean, guarded: true });
    if (!(yield* approve(exchange, target))) return;
    yield action?.(exchange);
    outcome.completed = !exchange.stopped;
  }
  return {
    ...dispatcher(),
    hooks: () => ({
      route: (exchange) => void (exchange.request.action || route(exchange, aim)),
      dispatch: (exchange) => runSteps(dispatch(exchange)),
    }),
  };
}
