import type * as ts from 'typescript';
import { Effects } from '../types/effects.js';
import type { Shape } from '../types/shapes.js';
import { ControllerClass } from './controller-class.js';
import { scan } from './scan.js';
import type { Syntax } from './syntax.js';

/** What one file has that bears on templates. */
export interface Source {
  readonly path: string;
  /** What its code outside controllers does. */
  readonly ambient: Effects;
  /** What all of its code does, and what its actions return. */
  readonly all: Effects;
  readonly controllers: readonly { name: string | undefined; isDefault: boolean; controller: ControllerClass }[];
  /** The result of `direct`, if the file is a view helper by convention. */
  readonly helperResult: (() => Shape) | undefined;
}

function defaultExportOf({ checker, ts }: Syntax, file: ts.SourceFile): ts.Symbol | undefined {
  const module = checker.getSymbolAtLocation(file);
  const symbol = module && checker.tryGetMemberInModuleExports('default', module);
  return symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function readSource(syntax: Syntax, file: ts.SourceFile): Source {
  const { ts, checker, shapes } = syntax;
  const [ambient, all] = [new Effects(), new Effects()];
  const controllers: Source['controllers'][number][] = [];
  const exported = defaultExportOf(syntax, file);
  scan(syntax, file, ambient, false, (node) => {
    const controller = ts.isClassLike(node) && ControllerClass.of(syntax, node);
    if (!controller) return false;
    const isDefault = !!exported?.declarations?.some((it) => it === node || it === node.parent);
    controllers.push({ name: node.name?.text, isDefault, controller });
    scan(syntax, node, all, true);
    for (const method of controller.actionMethods) all.variables.merge((controller.effectsOf(method) ?? all).variables);
    return true;
  });
  all.merge(ambient);

  const helperResult = (): Shape => {
    const instance = exported && checker.getTypeOfSymbol(exported).getConstructSignatures()[0]?.getReturnType();
    const direct = instance?.getProperty('direct');
    return shapes.resultOf(direct ? checker.getTypeOfSymbol(direct) : checker.getAnyType());
  };
  const isHelper = /\/helpers\/[^/]+$/.test(file.fileName) && !/\/controllers\/helpers\//.test(file.fileName);
  return { path: file.fileName, ambient, all, controllers, helperResult: isHelper ? helperResult : undefined };
}
