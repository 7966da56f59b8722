import { ForecourtError } from '../../../kernel/index.js';
import { type AnnotationKind, defineAnnotation } from '../../kit/index.js';

export interface ContextOptions {
  /** The only variables to send. By default, those that the action itself returned or assigned. */
  readonly expose?: readonly string[];
  /** The context for a client that asks for none. With one, the action has no HTML page. */
  readonly default?: string;
}

/** The contexts that an action can respond in, with their options. */
export interface SupportedContexts extends ContextOptions {
  /** The names of the contexts, such as `json`. */
  readonly names: readonly string[];
}

const isNames = (list: unknown): list is string[] =>
  Array.isArray(list) && list.every((name) => typeof name === 'string' && name !== '');

function parseArguments(...args: (string | ContextOptions)[]): SupportedContexts {
  const last = args.at(-1);
  const hasOptions = typeof last === 'object' && !Array.isArray(last);
  const names = hasOptions ? args.slice(0, -1) : args;
  const { expose, default: byDefault, ...unknownOptions } = hasOptions ? last : {};
  // A misspelt `expose` must not expose every variable.
  const isValid = Object.keys(unknownOptions).length === 0 && isNames(expose ?? []);
  if (isValid && isNames(names) && (byDefault === undefined || names.includes(byDefault)))
    return { names, expose, default: byDefault };
  const example = "@contexts('json', 'xml', { expose: ['wishes'], default: 'json' })";
  throw new ForecourtError('ANNOTATION_INVALID', `@contexts got ${JSON.stringify(args)}. Write ${example}.`);
}

/**
 * Lists the formats that an action can respond in besides HTML. An action's list replaces its controller's.
 *
 * @example
 * \@contexts('json', 'xml', { expose: ['wishes'] })
 */
export const contexts: AnnotationKind<string[] | [...string[], ContextOptions], SupportedContexts> = defineAnnotation(
  'contexts',
  parseArguments,
  { mustBeEnforced: true },
);
