import type { Template, TemplateSource } from './templates.js';

export type Variables = Record<string, unknown>;

/** All rendering goes through this. */
export interface ViewEngine {
  /** `partials` is where the template's own includes are looked for. The same list comes as the same array. */
  render(template: Template, variables: Variables, partials: readonly TemplateSource[]): Promise<string>;
}
