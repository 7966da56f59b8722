import type { Format } from './format.js';
import type { Outline } from './outline.js';
import type { Template, TemplateSource } from './template-sources.js';

/** A template's variables, by name. */
export type Variables = Record<string, unknown>;

const nothing = Object.create(null) as object;

/**
 * Creates an empty set of variables that inherits nothing, so any name is safe. It is faster to fill than
 * `Object.create(null)`.
 */
export const blankVariables = (): Variables => Object.create(nothing) as Variables;

/**
 * The templates and helpers that a template can use. The object is reused while unchanged, so an engine can cache by
 * it.
 */
export interface Surroundings {
  /** Where to look for partials, in order. */
  readonly partials: readonly TemplateSource[];
  /** Where to look for the layouts that a template extends, in order. */
  readonly layouts: readonly TemplateSource[];
  /** The names of the registered view helpers. */
  readonly helperNames: readonly string[];
  /** @internal Those that give way to a tag or filter of their name. */
  readonly replaceableHelperNames: ReadonlySet<string>;
}

/** What an engine gets with each template that it renders. */
export interface RenderContext {
  /** This rendering's own copy. `Markup` among the values is HTML already. */
  readonly variables: Variables;
  /** The view's own variables, which later scripts and the layout get. A partial has none. */
  readonly viewVariables?: Variables;
  /** Variables that partials see too. */
  readonly globals: Variables;
  /** The kind of output, which decides how values are escaped. HTML escaping is safe for all but `text`. */
  readonly format: Format;
  /** The partials, layouts and helpers that the template can use. */
  readonly surroundings: Surroundings;
  /** Whether the template is an action's script, whose output goes into a segment of the page. */
  readonly isActionScript?: boolean;
  /** In development, the objects whose fields were assigned as variables. Their getters and methods were not. */
  readonly assignedInstances?: readonly object[];
  /** Calls a view helper, and returns its result, which may be a promise. */
  callHelper(this: void, name: string, positional: unknown[], named?: Variables): unknown;
  /**
   * Set while a tool is watching. Call it before each partial or layout, and call the function that it returns
   * afterwards.
   */
  readonly observe?: (template: Template, kind: 'partials' | 'layouts', variables: Variables) => () => void;
}

/** The body of a cached fragment. An engine passes it to the view helper `forecourt:cache`, with the key's parts. */
export interface FragmentBody {
  /** Text that differs if the body's source or its format does. It is a part of the key. */
  readonly id: string;
  /** Returns the file and line, for a warning. */
  place(this: void): string;
  /** Renders the body. It is not called on a hit. */
  render(this: void): string | Promise<string>;
  /** Whether the rendering broke out of a loop around the fragment, which a hit could not repeat. */
  wasInterrupted(this: void): boolean;
}

/** A template's use of a partial, layout, helper or filter. */
export interface Reference {
  /** What is used. `unported` is PHP that has yet to be rewritten, and its `name` is the reason. */
  readonly kind: 'partial' | 'layout' | 'helper' | 'filter' | 'unported';
  /** The name of what is used. */
  readonly name: string;
  /** A helper's arguments. One that is not literal text is `undefined`. */
  readonly args: readonly (string | undefined)[];
  /** The names of its named arguments. */
  readonly named?: readonly string[];
  /** The line of the template where it is used. */
  readonly line: number;
  /** The column in that line, from 1. */
  readonly column?: number;
}

/** Something to say about one point of a template. */
export interface EscapingFinding {
  /** The template's file. */
  readonly file: string;
  /** The line, from 1. */
  readonly line: number;
  /** The column, from 1. */
  readonly column: number;
  /** What was found, with no full stop. */
  readonly message: string;
}

/** What escaping by context finds in a template, and in the partials and layouts that it names. */
export interface EscapingReport {
  /** The files that it was made from: the template's own, and those of its partials and layouts. */
  readonly files: readonly string[];
  /** The places that cannot be made safe. */
  readonly errors: readonly EscapingFinding[];
  /** The outputs that need more than HTML escaping. */
  readonly notes: readonly EscapingFinding[];
  /** The files of the partials that it prints somewhere other than in HTML text, such as in a script. */
  readonly embedded: readonly string[];
  /** The outputs that print their value as JSON, each by its offset in its file. */
  readonly json: readonly { readonly file: string; readonly offset: number }[];
}

/** A template engine. Pass one as the `view` plugin's `engine` option to replace Liquid. */
export interface ViewEngine {
  /** The extension of template files, without the dot. */
  readonly suffix: string;
  /** Renders a template. It need only return a promise if it has to wait. */
  render(template: Template, context: RenderContext): string | Promise<string>;
  /** Parses a template without rendering it, for `forecourt check`. A `filter` among the results is an unknown one. */
  referencesOf?(template: Template, surroundings: Surroundings): Promise<Reference[]>;
  /** Says what a template reads, prints and includes, so that `forecourt check` can compare it with the types. */
  outlineOf?(template: Template, surroundings: Surroundings): Promise<Outline>;
  /** Finds the place of each output without rendering, for `forecourt check`. */
  escapingOf?(template: Template, surroundings: Surroundings): Promise<EscapingReport>;
}
