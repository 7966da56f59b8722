import type { App } from '../../../kernel/index.js';
import { bootWarningsOf, escapeControls, optionalService, standardLogOf, writeSafely } from '../../kit/index.js';

/** Prints the boot's warnings on standard error, unless the log has shown them as text already. */
export function printBootWarnings(app: App): void {
  const warnings = bootWarningsOf(app).end();
  // With no log at all, they went to the console.
  if (!app.container.hasRegistration('log')) return;
  if (standardLogOf(app) && optionalService(app, 'forecourt:logControl')?.isOnConsole('warn', 'text')) return;
  for (const warning of warnings) writeSafely(process.stderr, `Warning: ${escapeControls(warning)}\n`);
}
