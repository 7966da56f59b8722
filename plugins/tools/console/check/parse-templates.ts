import { setImmediate } from 'node:timers/promises';
import type { App } from '../../../../kernel/index.js';
import type { Outline, Reference, Template, Views } from '../../../../views/index.js';

/** One of the application's templates. It has `references` if it could be read and parsed, and otherwise `error`. */
export interface ParsedTemplate {
  readonly module: string;
  readonly name: string;
  readonly template?: Template;
  readonly references?: readonly Reference[];
  readonly outline?: Outline;
  readonly isLayout?: boolean;
  readonly error?: unknown;
}

/** So that after a save only the changed template is parsed. */
const known = new WeakMap<Template, ParsedTemplate>();

async function parse(views: Views, module: string, name: string, template: Template): Promise<ParsedTemplate> {
  // The application may be serving requests.
  await setImmediate();
  const parsed = {
    module,
    name,
    template,
    references: await views.referencesOf(template, { module }),
    outline: await views.outlineOf(template, { module }),
    isLayout: views.locate({ file: name }, 'layouts', { module }).file === template.file,
  };
  known.set(template, parsed);
  return parsed;
}

/** Reads and parses every template, for the checks to share. An unchanged template gives the same object again. */
export async function parseTemplates({ services: { views } }: App): Promise<ParsedTemplate[]> {
  const templates: ParsedTemplate[] = [];
  for (const { module, name, read } of views.list()) {
    let template: Template | undefined;
    try {
      template = read();
      if (template) templates.push(known.get(template) ?? (await parse(views, module, name, template)));
    } catch (error) {
      templates.push({ module, name, template, error });
    }
  }
  return templates;
}
