import { LiquidError } from 'liquidjs';
import { ForecourtError, nearest, statusOf } from '../../kernel/index.js';
import { liquidName } from './names.js';
import { phpFilterNames } from './php/filters.js';
import type { LiquidSettings } from './settings.js';
import type { SourcedLiquid } from './sourced-liquid.js';

/** liquidjs leaves the file out of some of its messages, and adds the place even after a full stop. */
function locate({ message, token }: LiquidError, liquid: SourcedLiquid): string {
  const template = liquid.templateWith(token.input);
  const located =
    token.file || !template
      ? message
      : message.replace(/, line:\d+, col:\d+$/, (place) => `, file:${template.file}${place}`);
  return located.replace(/\.(?=, file:.*, line:\d+, col:\d+$)/, '');
}

/** The next step, for liquidjs's messages about a tag or a filter that it does not know. */
function advise(message: string, liquid: SourcedLiquid): string {
  const [, tag, filter] = /^(?:tag "(.*?)" not found|undefined filter: ([^\s,]+))/.exec(message) ?? [];
  const name = tag ?? filter;
  if (name === undefined) return message;
  const closed = liquid.helperNames.map(liquidName).find((helper) => tag === `end${helper}`);
  if (closed) return `${message}. A tag that takes a body ends in "do": {% ${closed} … do %}`;
  const known = [
    ...Object.keys(tag ? liquid.tags : liquid.filters),
    ...(filter?.startsWith('php_') ? phpFilterNames() : []),
  ];
  // A stray `endif` is not a misspelt tag, so nothing is suggested.
  const near = !tag?.startsWith('end') && nearest(name, known);
  return near ? `${message}. Did you mean "${near}"?` : message;
}

/** An error from liquidjs with one of our codes. Its message has the file, line and column. */
export function explain(error: unknown, liquid: SourcedLiquid, { timeLimit, memoryLimit }: LiquidSettings): unknown {
  if (!LiquidError.is(error)) return error;
  const cause = error.originalError;
  const message = advise(locate(error, liquid), liquid);
  if (cause instanceof ForecourtError && cause.code === 'TEMPLATE_UNSAFE') return cause;
  const coded = cause instanceof ForecourtError ? cause.code : undefined;
  // An HTTP error, from a promise among the variables say, keeps its meaning.
  if (cause && statusOf(cause) !== 500) return cause;
  if (coded) return new ForecourtError(coded, message.slice(coded.length + 2), { cause });

  const limit = message
    .replace(
      /^template render limit exceeded/,
      `A template ran for more than ${timeLimit} ms (timeLimit). Shorten its loops`,
    )
    .replace(
      /^memory alloc limit exceeded/,
      `A template made more than ${memoryLimit} characters or items (memoryLimit). Shorten its loops`,
    );
  if (limit !== message) return new ForecourtError('TEMPLATE_LIMIT', limit);
  const isSyntax = error.name === 'ParseError' || error.name === 'TokenizationError';
  if (isSyntax) return new ForecourtError('TEMPLATE_INVALID', `${message}\n${error.context}`);
  return new ForecourtError('TEMPLATE_FAILED', message, { cause });
}
