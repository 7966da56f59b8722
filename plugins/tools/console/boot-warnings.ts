import type { App } from '../../../kernel/index.js';
import { optional } from '../../kit/optional-services.js';
import { escapeControls, writeSafely } from '../../kit/terminal.js';
import { bootWarningsOf, standardLogOf } from '../../kit/warnings.js';

/** Prints the boot's warnings on standard error, unless the log has shown them as text already. */
export function printBootWarnings(app: App): void {
  const warnings = bootWarningsOf(app).end();
  // With no log at all, they went to the console.
  if (!app.container.hasRegistration('log')) return;
  if (standardLogOf(app) && optional(app, 'openLog')?.isOnConsole('warn', 'text')) return;
  for (const warning of warnings) writeSafely(process.stderr, `Warning: ${escapeControls(warning)}\n`);
}
