import type { Names } from '../../../kernel/index.js';
import { type Annotated, annotationsOf } from '../../kit/index.js';
import { Controller, type ControllerClass } from './controller.js';
import type { Naming } from './naming.js';

/** The action that is about to run, with its controller class and annotations. */
export interface Target extends Readonly<Names>, Annotated {
  /** The class of the action's controller. */
  readonly Controller: ControllerClass;
  /** The action's method. Without one, `actionMissing` is called. */
  readonly method: string | undefined;
  /** Whether there is a method, or the controller has an `actionMissing` of its own. */
  readonly exists: boolean;
}

/** A controller's actions, worked out once when it is added. */
export interface ControllerEntry {
  readonly actions: ReadonlyMap<string, Target>;
  /** The target for an action that has no method, without the action's name. */
  readonly missing: Omit<Target, 'action'>;
}

export function describeController(
  Class: ControllerClass,
  names: Omit<Names, 'action'>,
  naming: Naming,
): ControllerEntry {
  const lineage: ControllerClass[] = [];
  for (let it: unknown = Class; it !== Controller; it = Object.getPrototypeOf(it)) lineage.push(it as ControllerClass);

  const members = lineage.flatMap(({ prototype }) => Object.entries(Object.getOwnPropertyDescriptors(prototype)));
  const methods = members
    .filter(([name, { value }]) => /^[a-z][a-zA-Z\d]*Action$/.test(name) && typeof value === 'function')
    .map(([name]) => name);
  const annotations = annotationsOf(lineage, methods);
  const targetOf = (method: string | undefined): Omit<Target, 'action'> => ({
    ...names,
    Controller: Class,
    method,
    exists: method !== undefined || members.some(([name]) => name === 'actionMissing'),
    annotations: [method ?? 'actionMissing', 'controller'].flatMap((key) => annotations.get(key) ?? []),
  });

  const actions = new Map<string, Target>();
  for (const method of methods) {
    const action = naming.fromIdentifier(method.slice(0, -'Action'.length));
    actions.set(action, Object.freeze({ ...targetOf(method), action }));
  }
  return { actions, missing: targetOf(undefined) };
}
