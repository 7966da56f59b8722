import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

/** The longest delay that `setTimeout` accepts, in milliseconds. */
export const maxTimeout = 2 ** 31 - 1;

/** Sets an action's timeout in milliseconds, in place of the site's timeout. `@deadline(0)` means no timeout. */
export const deadline: AnnotationKind<[milliseconds: number], number> = defineAnnotation(
  'deadline',
  (timeout: number) => {
    if (Number.isInteger(timeout) && timeout >= 0 && timeout <= maxTimeout) return timeout;
    const message = `@deadline got ${timeout}. Give milliseconds, as in @deadline(5000).`;
    throw new ForecourtError('ANNOTATION_INVALID', message);
  },
);
