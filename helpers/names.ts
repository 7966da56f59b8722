// `forecourt/names`: what `forecourt types` declares, and the types that check names against it.
// Without declarations they accept any name.
import type { Destination, Params } from '../kernel/index.js';

// These are declared in the entry itself: merging into a re-exported interface depends on file order.

/** The variables of each route, by the route's name. `forecourt types` declares them. */
export interface Routes {}

/** The actions of each controller, by `module/controller`. `forecourt types` declares them. */
export interface Actions {}

/** Stands for any name. Unlike `string`, it keeps the other names of a union for an editor to offer. */
export type AnyName = string & Record<never, never>;

/** `true` for a type such as `string` or `step-${number}`, whose value is only known at run time. */
type IsOpen<Name extends string> = Record<never, never> extends Record<Name, true> ? true : false;

/**
 * The names in `Keys`, in a form that an error message lists. It waits for `Name`, because TypeScript would not infer
 * `Name` from an argument that is already in the union beside it.
 */
type Declared<Name, Keys extends string | number> = Name extends unknown ? { [Key in Keys]: `${Key}` }[Keys] : never;

/** A route's name. One that is written out must be declared in `Routes`. */
export type RouteName<Name extends string> = [keyof Routes] extends [never]
  ? string
  : Name extends unknown
    ? IsOpen<Name> extends true
      ? (Name & AnyName) | Declared<Name, keyof Routes>
      : Declared<Name, keyof Routes>
    : never;

/** The params of a route. Each is optional, as a default, a global param or the current match can supply it. */
export type RouteParams<Name extends string> = [keyof Routes] extends [never]
  ? Params
  : Name extends keyof Routes
    ? { [Variable in (Routes[Name] & string) | '@locale']?: unknown }
    : Params;

/** A module's, controller's or action's name. Case is ignored, and an empty name means the default. */
type OneOf<Name extends string, Known> = Name extends unknown
  ? IsOpen<Name> extends true
    ? Name
    : Lowercase<Name> extends Known | ''
      ? Name | Known
      : [Known] extends [never]
        ? Name // The fault is in an earlier name.
        : Known
  : never;

type Pattern<Name extends string> = Name extends '' ? string : IsOpen<Name> extends true ? string : Lowercase<Name>;
type ModuleOf<Key> = Key extends `${infer Module}/${string}` ? Module : never;
type ControllerOf<Key> = Key extends `${string}/${infer Controller}` ? Controller : never;
type KeysOf<Module extends string, Controller extends string> = Extract<
  keyof Actions,
  `${Pattern<Module>}/${Pattern<Controller>}`
>;

/** A `Destination` whose names, where they are written out, must be declared in `Actions`. */
export type KnownDestination<Module extends string, Controller extends string, Action extends string> = [
  keyof Actions,
] extends [never]
  ? Destination
  : {
      /** The module. By default the current one. */
      module?: OneOf<Module, ModuleOf<keyof Actions>>;
      /** The controller. By default the current one. */
      controller?: OneOf<Controller, ControllerOf<KeysOf<Module, string>>>;
      /** The action. */
      action?: OneOf<Action, Actions[KeysOf<Module, Controller>]>;
      /** Params to set for the next action. */
      params?: Params;
    };
