import type { Names } from '../../kernel/index.js';

/** `default/wishes/show` */
export const actionPath = ({ module, controller, action }: Names): string => `${module}/${controller}/${action}`;

export const isSameController = (a: Names, b: Names): boolean => a.module === b.module && a.controller === b.controller;
export const isSameAction = (a: Names, b: Names): boolean => isSameController(a, b) && a.action === b.action;
