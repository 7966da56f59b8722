import { METHODS } from 'node:http';
import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

/** The HTTP methods that an action takes. GET includes HEAD. An action's list replaces its controller's. */
export const methods: AnnotationKind<string[], readonly string[]> = defineAnnotation(
  'methods',
  (...given: string[]) => {
    const names = given.map((method) => String(method).toUpperCase());
    if (names.length > 0 && names.every((method) => METHODS.includes(method))) return names;
    const message = `@methods got ${JSON.stringify(given)}, and takes HTTP methods. Write @methods('GET', 'POST').`;
    throw new ForecourtError('ANNOTATION_INVALID', message);
  },
  { mustBeEnforced: true, merge: (first, second) => [...new Set([...first, ...second])] },
);

/**
 * The key of a controller's own request check: `static [checkRequest](exchange) { … }`. It runs before each action
 * that has `@methods()`, once the method is accepted, and throws to reject the request.
 */
export const checkRequest: unique symbol = Symbol('checkRequest');
