import { type HelperBroker, RequestBound } from '../../../helpers/index.js';
import { type Exchange, type Steps } from '../../../kernel/index.js';
import { isSameAction, isSameController, refuseStrayAnnotations } from '../../kit/index.js';
import type { Controller } from './controller.js';
import type { Dispatcher } from './dispatcher.js';
import { raiseGuardEvents, assertEnforced, runGuards } from './guard.js';
import { applyActionResult, applyHookResult } from './result.js';
import type { Target } from './target.js';

/** How a dispatch went. */
export interface Outcome {
  /** Whether the controller and its helpers ran to their end. */
  completed: boolean;
  /** Whether the guards ran. They do for every action except the error action. */
  readonly guarded: boolean;
  /** The variables that the action returned or assigned. A plugin sets this to `{}` to have them collected. */
  variables?: Record<string, unknown>;
  /** A guard sets this to run after the controller's `preDispatch`. It can end the response in the action's place. */
  beforeAction?: () => unknown;
  /** If the dispatch threw, the revisions of the response body between which it wrote. */
  failedOutput?: readonly [from: number, to: number];
}

export function* dispatch(exchange: Exchange, dispatcher: Dispatcher): Steps {
  const { request, response } = exchange;
  const from = response.revision;
  const target = (exchange.target = dispatcher.resolve(request.names));
  // The exemption is for one dispatch, so that it cannot be saved up for a later one.
  const exempt = exchange.peek('unguarded');
  if (exempt) exchange.unguarded = undefined;
  const guarded = !(exempt && target && isSameAction(exempt, target));
  const outcome: Outcome = (exchange.outcome = { completed: false, guarded });
  if (!target) throw dispatcher.missingControllerError(request.names);
  if (!isSameAction(target, request.names)) request.rewrite(target);

  try {
    if (target.annotations.length > 0) assertEnforced(target, exchange.services.app.plugins);
    const approved = !guarded || (yield* raiseGuardEvents(exchange, target));
    outcome.completed = approved && (yield* runController(exchange, target, dispatcher, outcome));
    yield exchange.peek('view')?.settleMaybeAsync();
  } catch (error) {
    outcome.completed = false;
    outcome.failedOutput = [from, response.revision];
    // Renders still under way must not fail the error page's pass as well.
    yield exchange
      .peek('view')
      ?.settle()
      .catch((other: Error) => exchange.report(other));
    throw error;
  }
}

/** Runs a controller's hooks and its action. Returns whether it ran to its end. */
function* runController(
  exchange: Exchange,
  approved: Target,
  dispatcher: Dispatcher,
  outcome: Outcome,
): Steps<boolean> {
  const { request } = exchange;
  const controller = RequestBound.join(new approved.Controller(exchange.services), exchange);
  refuseStrayAnnotations(controller);
  const helpers = exchange.helperBroker as HelperBroker | undefined;
  helpers?.attend(controller, approved.module);

  yield helpers?.run('init');
  if (!exchange.stopped) applyHookResult(controller, yield controller.init());

  // `init` may choose another action of this controller. Another controller takes another pass.
  request.dispatched = isSameController(approved, request.names);
  const target = request.action === approved.action ? approved : dispatcher.resolve(request.names);
  if (!request.dispatched || !target || exchange.stopped) return false;
  if (target !== approved && !(yield* runGuards(exchange, target))) return false;

  yield helpers?.run('preDispatch');
  if (!exchange.stopped) applyHookResult(controller, yield controller.preDispatch());
  if (outcome.beforeAction && request.dispatched && !exchange.stopped) yield outcome.beforeAction();
  if (request.dispatched && !exchange.stopped) {
    const assigned = outcome.variables && 'view' in exchange && exchange.view.watch();
    const result = yield callAction(controller, target);
    if (result !== undefined && !exchange.stopped) applyActionResult(controller, target, result);
    if (assigned) outcome.variables = assigned();
    if (!exchange.stopped) applyHookResult(controller, yield controller.postDispatch());
  }
  yield helpers?.run('postDispatch');
  return !exchange.stopped;
}

function callAction(controller: Controller, { method, action }: Target): unknown {
  if (method === undefined) return controller.actionMissing(action);
  return (controller as unknown as Record<string, () => unknown>)[method]?.();
}
