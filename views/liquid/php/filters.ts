import type { Liquid } from 'liquidjs';
import { ForecourtError } from '../../../kernel/index.js';
import type { ViewContext } from '../context.js';
import type { Handler } from '../markup-filters.js';
import { arrayFunctions } from './functions/arrays.js';
import { dateFunctions } from './functions/dates.js';
import { encodingFunctions } from './functions/encoding.js';
import { exportFunctions } from './functions/export.js';
import { htmlFunctions } from './functions/html.js';
import { mathFunctions } from './functions/math.js';
import { regexFunctions } from './functions/regex.js';
import { searchFunctions } from './functions/search.js';
import { sprintfFunctions } from './functions/sprintf.js';
import { textFunctions } from './functions/text.js';
import { typeFunctions } from './functions/types.js';
import { holdsMarkup, keepingEntities } from './markup-results.js';
import { rewrittenFilters, syntaxFilters } from './operators.js';
import type { Functions } from './parameters.js';
import { phpFunctions, type PhpSignature } from './signatures.js';
import { Unsupported } from './unsupported.js';
import { plain } from './values.js';

/** These give pieces of their arguments, which are escaped already if an argument was markup. */
const editingFunctions: Functions = { ...textFunctions, ...searchFunctions, ...sprintfFunctions, ...regexFunctions };
const functions: Functions = {
  ...editingFunctions,
  ...arrayFunctions,
  ...dateFunctions,
  ...encodingFunctions,
  ...exportFunctions,
  ...htmlFunctions,
  ...mathFunctions,
  ...typeFunctions,
};

function filterFor(name: string, signature: PhpSignature, timeZone: string): Handler {
  const { min, max, subject } = signature;
  const [run, isEditing] = [functions[name] as Functions[string], name in editingFunctions];
  return function (input, ...others) {
    const context = this.context as ViewContext;
    // A variable that is not set is null, which is not the same as an argument that is left out.
    const args = (max === 0 ? others : others.toSpliced(subject, 0, input)).map((it) => it ?? null);
    if (args.length < min || args.length > max)
      throw new TypeError(`php_${name} cannot take ${args.length} arguments, counting its input`);
    const reason = signature.supports?.(args.map(plain));
    if (reason) throw new Unsupported(reason);

    let result: unknown;
    try {
      result = run.apply({ context, timeZone }, args);
    } catch (error) {
      const isPhps = (error instanceof TypeError || error instanceof RangeError) && !(error instanceof ForecourtError);
      throw isPhps ? new Error(`php_${name}: ${error.message}`, { cause: error }) : error;
    }
    if (typeof result === 'string' || Array.isArray(result)) context.memoryLimit.use(result.length);
    if (!isEditing || !args.some(holdsMarkup)) return result;
    const mark = (it: unknown): unknown => (typeof it === 'string' ? keepingEntities(context, it) : it);
    return Array.isArray(result) ? result.map(mark) : mark(result);
  };
}

/** Adds PHP's filters behind an instance's own, so that the application's win, and no list of filters has these. */
export function addPhpFilters(liquid: Liquid, timeZone: string): void {
  const filters = Object.assign(Object.create(null), rewrittenFilters, syntaxFilters) as Record<string, Handler>;
  for (const [name, signature] of Object.entries(phpFunctions))
    filters[`php_${name}`] = filterFor(name, signature, timeZone);
  Object.setPrototypeOf(liquid.filters, filters);
}

/** The names to suggest for a misspelt `php_…` filter. */
export const phpFilterNames = (): string[] => [
  ...Object.keys(syntaxFilters),
  ...Object.keys(phpFunctions).map((name) => `php_${name}`),
];
