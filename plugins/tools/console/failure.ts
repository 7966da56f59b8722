import { CommanderError } from 'commander';
import { ForecourtError } from '../../../kernel/index.js';
import { escapeControls, printableError, valueMask } from '../../kit/index.js';

/** Describes an error. Forecourt's own need only their message. Any other is a bug, and needs its stack. */
export function failureOf(error: unknown): { error: string; code?: string } {
  if (error instanceof CommanderError) return { error: error.message, code: 'ARGUMENT_INVALID' };
  if (!(error instanceof ForecourtError)) return { error: printableError(error) };
  return { error: escapeControls(valueMask(error)(error.message)), code: error.code };
}
