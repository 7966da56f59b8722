import type { Names } from '../../kernel/index.js';

/** `default/wishes/show` */
export const pathOf = ({ module, controller, action }: Names): string => `${module}/${controller}/${action}`;

export const sameController = (a: Names, b: Names): boolean => a.module === b.module && a.controller === b.controller;
export const sameAction = (a: Names, b: Names): boolean => sameController(a, b) && a.action === b.action;
