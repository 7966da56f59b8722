import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

export interface AjaxOptions {
  /** Refuses requests that are no XMLHttpRequest. */
  readonly only?: boolean;
}

/** Marks an action, or all of a controller's, as one that scripts may call. */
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
