import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';
import { type CacheEntryOptions, checkOptions } from './arguments.js';

/**
 * Caches an action's whole response, and serves it to every visitor whom the guards let through. A page that is for
 * one visitor, such as one that read the session, is not stored.
 *
 * @example
 * @cachePage({ ttl: 60, tags: ['boats'] })
 * async indexAction() {}
 */
export const cachePage: AnnotationKind<[options?: CacheEntryOptions], { ttl?: number; tags: readonly string[] }> =
  defineAnnotation('cachePage', (options: CacheEntryOptions = {}) => checkOptions('@cachePage()', options));
