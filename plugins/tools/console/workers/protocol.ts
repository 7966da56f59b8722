// What the primary and its workers tell each other.
import type { CloseOptions } from '../../../../kernel/index.js';

/** What a worker needs to know besides its command line. */
export interface Assignment {
  /** The primary's process id. */
  readonly primary: number;
  /** How many workers there are. */
  readonly count: number;
  /** Only one worker prints the boot's warnings, as all have the same. */
  readonly printsWarnings: boolean;
}

/** From a worker. The key sets it apart from messages that the application sends. */
export type Report =
  { forecourt: 'ready' | 'crashed' | 'closing' | 'closed' } | { forecourt: 'failed'; reason: string };

/** From the primary. `exit` is its reply to `closed`. */
export type Order = { forecourt: 'close'; options: CloseOptions } | { forecourt: 'exit' };

/** The milliseconds that a worker's requests get when the server stops. */
export const stopTimeout = 10_000;
/** The milliseconds after its timeout for which a worker may still close its plugins, before it is killed. */
export const killDelay = 3000;

/** The environment variable that holds the assignment, as JSON. */
export const assignmentVariable = 'FORECOURT_WORKER';

/** Returns this process's assignment if it is a worker, and hides it from processes that the application starts. */
export function takeAssignment(): Assignment | undefined {
  const text = process.env[assignmentVariable];
  delete process.env[assignmentVariable];
  return text && process.send ? (JSON.parse(text) as Assignment) : undefined;
}
