import type { Format } from './format.js';
import type { Template, TemplateSource } from './template-sources.js';

export type Variables = Record<string, unknown>;

const nothing = Object.create(null) as object;

/** Inherits nothing, so that any name is safe in it. `Object.create(null)` would make a hash table, which is slower to fill. */
export const blankVariables = (): Variables => Object.create(nothing) as Variables;

/** What templates can see. The same object comes for as long as it is unchanged, so an engine can cache by it. */
export interface Surroundings {
  /** Where to look for partials, and for the layouts that a template extends. */
  readonly partials: readonly TemplateSource[];
  readonly layouts: readonly TemplateSource[];
  readonly helperNames: readonly string[];
}

export interface RenderContext {
  /** This rendering's own copy. `Markup` among the values is HTML already. */
  readonly variables: Variables;
  /** Variables that partials see too. */
  readonly globals: Variables;
  /** What the output is, and so how values must be escaped. It is safe to escape all but `text` as for HTML. */
  readonly format: Format;
  readonly surroundings: Surroundings;
  /** Whether the template is an action's script, whose output goes into a segment of the page. */
  readonly isActionScript?: boolean;
  /** In development, the objects whose fields were assigned as variables. Their getters and methods were not. */
  readonly assignedInstances?: readonly object[];
  callHelper(this: void, name: string, positional: unknown[], named?: Variables): unknown;
  /** Set while a tool watches. Call it for each template that this one pulls in, and its result when that is over. */
  readonly observe?: (template: Template, kind: 'partials' | 'layouts', variables: Variables) => () => void;
}

/** Something that a template names. `args` are a helper's arguments, where they are literal text. */
export interface Reference {
  readonly kind: 'partial' | 'layout' | 'helper' | 'filter';
  readonly name: string;
  readonly args: readonly (string | undefined)[];
  /** The names of its named arguments. */
  readonly named?: readonly string[];
  readonly line: number;
}

/** All rendering goes through this. */
export interface ViewEngine {
  /** Of its templates' files, without the dot. */
  readonly suffix: string;
  render(template: Template, context: RenderContext): string | Promise<string>;
  /** Parses a template without rendering it, for `forecourt check`. A `filter` among the results is an unknown one. */
  referencesOf?(template: Template, surroundings: Surroundings): Promise<Reference[]>;
}
