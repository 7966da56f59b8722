import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';
import { limitOptions, type RateLimit } from './options.js';

/** Limits how often a client may run an action, or a controller's actions together. Several limits all apply. */
export const rateLimit: AnnotationKind<[limit: RateLimit], Required<RateLimit>> = defineAnnotation(
  'rateLimit',
  (given: RateLimit) => {
    const { data, error } = limitOptions.safeParse(given);
    if (data) return data;
    const faults = error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; ');
    const message = `@rateLimit refused its options (${faults}). Write @rateLimit({ limit: 10, window: 60 }).`;
    throw new ForecourtError('ANNOTATION_INVALID', message);
  },
  { mustBeEnforced: true },
);
