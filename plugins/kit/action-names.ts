import type { Names } from '../../kernel/index.js';

/** Formats an action's names for a message or a key, as in `default/wishes/show`. */
export const actionPath = ({ module, controller, action }: Names): string => `${module}/${controller}/${action}`;

/** Spells a class or method name as in a URL: `NightShift` is `night-shift`. Every capital starts a word, as in ZF1. */
export const dashedName = (identifier: string): string => identifier.replace(/(?<=.)(?=[A-Z])/g, '-').toLowerCase();

/** Whether two sets of names have the same module and controller. */
export const isSameController = (a: Names, b: Names): boolean => a.module === b.module && a.controller === b.controller;
/** Whether two sets of names have the same module, controller and action. */
export const isSameAction = (a: Names, b: Names): boolean => isSameController(a, b) && a.action === b.action;
