import { STATUS_CODES } from 'node:http';
import { type Exchange, ForecourtError } from '../../../../kernel/index.js';
import { codeExcerpt, framesOf, lookedIn, missingTemplateOf, shortenPaths, templateExcerpt } from '../error-source.js';
import type { Failure } from '../failure.js';
import type { RequestRecord } from '../history.js';
import { type Mask, maskFor } from '../mask.js';
import { notFoundVariables } from './not-found.js';
import { requestVariables } from './timeline.js';

const maxErrors = 12;

/** Lists each error once, followed by its causes. The value says whether the error is a cause. */
function withCauses(errors: readonly Error[]): Map<Error, boolean> {
  const chain = new Map<Error, boolean>();
  const add = (error: unknown, isCause: boolean): void => {
    if (!(error instanceof Error) || chain.has(error) || chain.size === maxErrors) return;
    chain.set(error, isCause);
    add(error.cause, true);
    if (error instanceof AggregateError) for (const inner of error.errors as unknown[]) add(inner, true);
  };
  for (const error of errors) add(error, false);
  return chain;
}

/** Returns the message without the parts that the page shows separately: source lines, folders and suggestions. */
function messageOf(error: Error, mask: Mask): string {
  if (!(error instanceof ForecourtError)) return shortenPaths(mask(String(error.message)));
  const brief = error.detail.replace(/\n(>>| {2}) +\d+\| [^]*/, '').replace(lookedIn, '');
  if (error.code === 'NO_CONTROLLER') return mask(brief.replace(/(?<="\.) (Did you mean|Known:) .*/, ''));
  return shortenPaths(mask(brief.replace(/, file:(.+?) *, line:(\d+), col:\d+/, ' ($1:$2)')));
}

function describeError(error: Error, { devTrace }: Exchange, mask: Mask): object {
  const frames = framesOf(error);
  const excerpt = templateExcerpt(error, devTrace.templates) ?? codeExcerpt(frames);
  const missing = missingTemplateOf(error);
  return {
    name: error instanceof ForecourtError ? error.code : error.name,
    message: messageOf(error, mask),
    excerpt: excerpt && {
      ...excerpt,
      file: shortenPaths(excerpt.file),
      lines: excerpt.lines.map(({ number, text }) => ({ number, text: mask(text) })),
    },
    missingTemplate: missing && { name: mask(missing.name), folders: missing.folders.map(shortenPaths) },
    frames: frames.map((frame) => ({ ...frame, file: shortenPaths(frame.file) })),
  };
}

/** Returns the first "Did you mean" in the errors' messages, or an empty string. */
function hintOf(errors: readonly Error[], mask: Mask): string {
  const hints = errors.map((error) => error instanceof ForecourtError && /Did you mean .*?\?/.exec(error.detail)?.[0]);
  return shortenPaths(mask(hints.find(Boolean) || ''));
}

/** Returns the variables of the development error page. */
export function errorVariables(
  exchange: Exchange,
  { status, errors }: Failure,
  record: RequestRecord,
  warnings: readonly string[],
): object {
  const mask = maskFor(exchange);
  const chain = withCauses(errors);
  const [first, ...others] = [...chain.keys()] as [Error, ...Error[]];
  const title = messageOf(first, mask) || (STATUS_CODES[status] ?? 'Error');
  const hint = hintOf([first, ...others], mask);
  const missingName = missingTemplateOf(first)?.name;
  return {
    status,
    title,
    request: requestVariables(record),
    error: describeError(first, exchange, mask),
    otherErrors: others
      // A Liquid error about a missing template repeats its cause.
      .filter((error) => missingName === undefined || missingTemplateOf(error)?.name !== missingName)
      .map((error) => ({ ...describeError(error, exchange, mask), isCause: chain.get(error) })),
    notFound: status === 404 && notFoundVariables(exchange, mask),
    hint: !title.includes(hint) && hint,
    // A misspelt option often shows only as some other error, much later.
    warnings: warnings.map(shortenPaths),
  };
}
