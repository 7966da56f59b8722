import { inspect } from 'node:util';
import { withoutQueryValues } from './driver-errors.js';
import { redactText } from './redact.js';

/**
 * Makes text safe for a terminal by escaping control and text-direction characters, except line breaks and tabs. A
 * visitor's text could otherwise clear the screen, overwrite a line or set the window's title.
 */
export function escapeControls(text: string): string {
  return text.replace(
    /(?![\n\t])[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** An error with its stack and causes, for a terminal: without secrets, a driver's values or control characters. */
export function printableError(error: unknown): string {
  return escapeControls(redactText(inspect(withoutQueryValues(error))));
}

/** Whether to colour what is written to a stream. Node's own check honours NO_COLOR and TERM. */
export function hasColors(stream: NodeJS.WriteStream): boolean {
  const forced = process.env.FORCE_COLOR;
  if (forced !== undefined) return forced !== '0' && forced !== 'false';
  return stream.isTTY === true && stream.hasColors();
}

const ignore = (): void => {};

/** Writes to standard output or standard error. If the reader has gone or the disk is full, the text is dropped. */
export function writeSafely(stream: NodeJS.WriteStream, text: string): void {
  // The callback comes before the `error` event, which would end the process if nothing listened.
  stream.write(text, (error) => {
    if (error && !stream.listeners('error').includes(ignore)) stream.on('error', ignore);
  });
}
