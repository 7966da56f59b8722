import type { App } from '../../../../kernel/index.js';
import type { Template } from '../../../../views/index.js';
import { escapingReportsOf } from './escaping-reports.js';
import type { ParsedTemplate } from './parse-templates.js';

/** Most templates have no script, no handler and no block for a layout's script, and need no analysis. */
const mayHaveScript = ({ name, text }: Template): boolean =>
  /\.m?js\./.test(name) || /script\b|\bon\w+\s*=|\blayout\s/i.test(text);

/** Finds the outputs that escaping by context prints as JSON, where an object is no mistake. Each is `file:offset`. */
export async function jsonOutputsOf(app: App, templates: readonly ParsedTemplate[]): Promise<string[]> {
  if (!app.services.views.escapesByContext) return [];
  const reports = await escapingReportsOf(app, templates, mayHaveScript);
  return [...reports.values()].flatMap(({ json }) => json.map(({ file, offset }) => `${file}:${offset}`));
}
