import { type App, ForecourtError } from '../../../../kernel/index.js';
import type { EscapingReport, Template } from '../../../../views/index.js';
import type { ParsedTemplate } from './parse-templates.js';

interface Known {
  readonly report: EscapingReport;
  /** The text that each of the report's files had. */
  readonly texts: readonly (string | undefined)[];
}

/** `files` are those that could be parsed. When they change, any report may have a partial more or less. */
const knownByApp = new WeakMap<App, { files: string; reports: WeakMap<Template, Known> }>();

async function reportOf(app: App, template: Template, module: string): Promise<EscapingReport | undefined> {
  try {
    return await app.services.views.escapingOf(template, { module });
  } catch (error) {
    // A partial that cannot be read or parsed has a finding of its own.
    if (error instanceof ForecourtError) return undefined;
    throw error;
  }
}

/** Finds the places of the outputs in each wanted template. A report is kept until one of its files changes. */
export async function escapingReportsOf(
  app: App,
  templates: readonly ParsedTemplate[],
  isWanted: (template: Template) => boolean = () => true,
): Promise<Map<Template, EscapingReport>> {
  const parsed = templates.flatMap(({ module, template, references }) =>
    template && references ? [{ module, template }] : [],
  );
  const textOf = new Map(parsed.map(({ template }) => [template.file, template.text]));
  const files = [...textOf.keys()].join('\n');
  let known = knownByApp.get(app);
  if (known?.files !== files) knownByApp.set(app, (known = { files, reports: new WeakMap() }));

  const isCurrent = ({ report, texts }: Known): boolean =>
    report.files.every((file, at) => textOf.get(file) === texts[at]);
  const reports = new Map<Template, EscapingReport>();
  for (const { module, template } of parsed.filter((it) => isWanted(it.template))) {
    const last = known.reports.get(template);
    const report = last && isCurrent(last) ? last.report : await reportOf(app, template, module);
    if (!report) continue;
    known.reports.set(template, { report, texts: report.files.map((file) => textOf.get(file)) });
    reports.set(template, report);
  }
  return reports;
}
