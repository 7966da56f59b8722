import { type App, ForecourtError } from '../../../../kernel/index.js';
import type { EscapingReport } from '../../../../views/index.js';
import type { TemplateFact } from './facts.js';

interface Known {
  /** The texts of the template and of the partials that it prints outside HTML text, by file. */
  readonly texts: readonly (readonly [string, string | undefined])[];
  readonly json: EscapingReport['json'];
}

/** So that after a save only the templates that it touches are analysed again. */
const knownByApp = new WeakMap<App, Map<string, Known>>();

/** Most templates have no script, no handler and no block for a layout's script, and need no analysis. */
const mayHaveScript = ({ name, text }: TemplateFact): boolean =>
  /\.m?js\./.test(name) || /script|\son\w+\s*=|\{%-?\s*layout/i.test(text);

/** Finds the outputs that escaping by context prints as JSON, where an object is no mistake. Each is `file:offset`. */
export async function jsonOutputsOf(app: App, templates: readonly TemplateFact[]): Promise<string[]> {
  const { views } = app.services;
  if (!views.escapesByContext) return [];
  const known = knownByApp.get(app) ?? new Map<string, Known>();
  knownByApp.set(app, known);
  const textOf = new Map(templates.map(({ file, text }) => [file, text]));
  const outputs: string[] = [];
  for (const template of templates.filter(mayHaveScript)) {
    let found = known.get(template.file);
    if (!found?.texts.every(([file, text]) => textOf.get(file) === text)) {
      const report = await views.escapingOf(template, template).catch((error: unknown) => {
        // The check of templates reports a partial that cannot be read or parsed.
        if (!(error instanceof ForecourtError)) throw error;
      });
      const files = [template.file, ...(report?.embedded ?? [])];
      const json = report?.json.filter(({ file }) => files.includes(file)) ?? [];
      known.set(template.file, (found = { texts: files.map((file) => [file, textOf.get(file)]), json }));
    }
    outputs.push(...found.json.map(({ file, offset }) => `${file}:${offset}`));
  }
  return outputs;
}
