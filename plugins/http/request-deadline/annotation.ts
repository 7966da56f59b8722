import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

/** The longest that a timer can wait. */
export const maxTimeout = 2 ** 31 - 1;

/** How many milliseconds a request for this action may take, in place of the site's limit. With 0 there is none. */
export const deadline: AnnotationKind<[milliseconds: number], number> = defineAnnotation(
  'deadline',
  (timeout: number) => {
    if (Number.isInteger(timeout) && timeout >= 0 && timeout <= maxTimeout) return timeout;
    throw new ForecourtError(
      'ANNOTATION_INVALID',
      `@deadline got ${timeout}. Give milliseconds, as in @deadline(5000).`,
    );
  },
);
