import type { App } from '../../../../kernel/index.js';
import type { EscapingReport } from '../../../../views/index.js';
import type { Finding } from '../command.js';
import { escapingReportsOf } from './escaping-reports.js';
import type { ParsedTemplate } from './parse-templates.js';
import { problemAt, withoutRepeats } from './template-findings.js';

function findingOf(level: Finding['level'], found: EscapingReport['errors'][number], advice = ''): Finding {
  return { ...problemAt(found.file, found.line, found.column, `${found.message}.${advice}`), level, kind: 'escaping' };
}

/**
 * With escaping by context, finds the places that cannot be made safe. Without it, lists those as notes, and with them
 * each output that needs more than HTML escaping.
 */
export async function checkEscaping(app: App, templates: readonly ParsedTemplate[]): Promise<Finding[]> {
  const reports = [...(await escapingReportsOf(app, templates))];
  // A partial for a script or an attribute is judged where it is used, and not as a page.
  const embedded = new Set(reports.flatMap(([, report]) => report.embedded));
  const findings = reports.flatMap(([{ file }, { errors, notes }]) => {
    if (embedded.has(file)) return [];
    if (app.services.views.escapesByContext) return errors.map((error) => findingOf('problem', error));
    const advice = ' Set resources.view.escaping = contextual.';
    return [
      ...errors.map((error) => findingOf('note', error)),
      ...notes.map((note) => findingOf('note', note, advice)),
    ];
  });
  return withoutRepeats(findings);
}
