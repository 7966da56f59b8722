import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

/** Options of `@ajax()`. */
export interface AjaxOptions {
  /** Rejects any request that is not an XMLHttpRequest. */
  readonly only?: boolean;
}

/** Allows XMLHttpRequests to an action, or to all actions of a controller. */
export const ajax: AnnotationKind<[options?: AjaxOptions], Required<AjaxOptions>> = defineAnnotation(
  'ajax',
  (options: AjaxOptions = {}) => {
    const { only = false, ...stray } = options;
    if (typeof options === 'object' && typeof only === 'boolean' && Object.keys(stray).length === 0) return { only };
    const message = `@ajax got ${JSON.stringify(options)}. Write @ajax() or @ajax({ only: true }).`;
    throw new ForecourtError('ANNOTATION_INVALID', message);
  },
  // A package can mark its actions without knowing whether a site has the guard.
  { mustBeEnforced: ({ only }) => only },
);
