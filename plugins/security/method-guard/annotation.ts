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

/** Names a static method of a controller class, which the guard calls with the exchange. It throws to refuse. */
export const checkRequest: unique symbol = Symbol('checkRequest');
