// What the type check needs to know of a booted application. It is all plain data, which can go to another process.
import type { Names } from '../../../../kernel/index.js';
import type { Outline } from '../../../../views/index.js';
import type { Finding } from '../command.js';

export interface TemplateFact {
  readonly module: string;
  /** Such as `wishes/show.liquid`. */
  readonly name: string;
  readonly file: string;
  readonly text: string;
  readonly isLayout: boolean;
  /** Absent if the template does not parse, or its engine cannot tell. */
  readonly outline: Outline | undefined;
}

export interface ActionFact extends Names {
  readonly className: string;
  readonly method: string;
  readonly script: string;
  /** The path of any script of this controller, and of one outside its folder, with `anyAction` in the name's place. */
  readonly patterns: readonly [string, string];
  /** Whether it shows errors, and if so whether it is the built-in one. */
  readonly errorPage?: 'own' | 'built-in';
}

export interface RouteFact {
  readonly name: string;
  /** The names that every match has. One that is absent can be anything. */
  readonly leadsTo: Partial<Names>;
  /** `required` are the variables that have no default. */
  readonly parts: readonly { pattern: string; variables: readonly string[]; required: readonly string[] }[];
}

/** A global's value, as far as it is known. */
export type Sample = 'text' | 'unknown' | { [name: string]: Sample };

export interface TemplateFacts {
  /** What was found without types: templates that do not parse, and names that lead nowhere. */
  readonly findings: readonly Finding[];
  readonly templates: readonly TemplateFact[];
  /** The outputs that print as JSON, each as `file:offset`. */
  readonly jsonOutputs: readonly string[];
  /** The standard view helpers that the application has replaced, in any module. */
  readonly replacedHelpers: readonly string[];
  readonly actions: readonly ActionFact[];
  readonly routes: readonly RouteFact[];
  /** The route variables that the config or the locale supplies for every URL. */
  readonly globalParams: readonly string[];
  readonly globals: Readonly<Record<string, Sample>>;
  /** For each module, itself and its fallbacks. */
  readonly modules: Readonly<Record<string, readonly string[]>>;
  readonly defaultModule: string;
  readonly layout: string;
  readonly suffix: string;
}

/** The named arguments of the `url` helper that any route takes. */
export const urlArguments: readonly string[] = ['reset', 'encode', 'query', 'params', '@locale', 'subdomain'];

/** Stands for an action's name in a script's path. No inflection changes it. */
export const anyAction = 'zzanyaction';
