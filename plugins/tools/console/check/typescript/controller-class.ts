import type * as ts from 'typescript';
import { Effects } from '../types/effects.js';
import { unknown } from '../types/shapes.js';
import { scan } from './scan.js';
import type { Syntax } from './syntax.js';

/** What a member does itself, and the members that it uses. */
interface Member {
  readonly effects: Effects;
  readonly uses: Set<ts.Declaration>;
  /** Whether it calls one of the application's helpers by the type of the built-in one that it replaces. */
  isMistyped?: boolean;
}

const hooks = ['init', 'preDispatch', 'postDispatch'];

/** A controller's class, with its base classes. */
export class ControllerClass {
  readonly #syntax: Syntax;
  readonly #type: ts.Type;
  readonly #members = new Map<ts.Declaration, Member>();
  readonly #actions = new Map<string, Effects | undefined>();

  constructor(syntax: Syntax, type: ts.Type) {
    this.#syntax = syntax;
    this.#type = type;
  }

  /** Returns the controller that a class is, if it is one. */
  static of(syntax: Syntax, node: ts.ClassLikeDeclaration): ControllerClass | undefined {
    if (!node.heritageClauses) return undefined;
    const own = syntax.checker.getTypeAtLocation(node);
    const type = own.getConstructSignatures()[0]?.getReturnType() ?? own;
    const isController = type.getProperty('requireParam')?.declarations?.some((it) => syntax.setting.isOurs(it));
    return isController ? new ControllerClass(syntax, type) : undefined;
  }

  get actionMethods(): string[] {
    return this.#type
      .getProperties()
      .map(({ name }) => name)
      .filter((name) => /Action$|^actionMissing$/.test(name));
  }

  /** What an action does, with the hooks around it and the methods that they call. */
  effectsOf(method: string): Effects | undefined {
    if (!this.#actions.has(method)) this.#actions.set(method, this.#follow(method));
    return this.#actions.get(method);
  }

  #follow(method: string): Effects | undefined {
    if (!this.#type.getProperty(method)) return undefined;
    const action = this.#declarationsOf(method);
    const effects = new Effects();
    const reached = new Set([...action, ...hooks.flatMap((name) => this.#declarationsOf(name))]);
    for (const declaration of reached) {
      const member = this.#member(declaration);
      effects.merge(member.effects);
      for (const used of member.uses) reached.add(used);
    }
    for (const declaration of action) this.#addResult(declaration, effects);
    const { shapes } = effects.variables;
    if ([...reached].some((it) => this.#member(it).isMistyped))
      for (const name of shapes.keys()) shapes.set(name, unknown);
    return effects;
  }

  #declarationsOf(name: string): ts.Declaration[] {
    return this.#withoutOurs(this.#type.getProperty(name));
  }

  #withoutOurs(symbol: ts.Symbol | undefined): ts.Declaration[] {
    return (symbol?.declarations ?? []).filter((it) => !this.#syntax.setting.isOurs(it));
  }

  #member(declaration: ts.Declaration): Member {
    const known = this.#members.get(declaration);
    if (known) return known;
    const { ts, checker } = this.#syntax;
    const member: Member = { effects: new Effects(), uses: new Set() };
    this.#members.set(declaration, member);
    // A method of a package's base class, whose source is not read.
    if (declaration.getSourceFile().isDeclarationFile && ts.isMethodDeclaration(declaration))
      member.effects.variables.isOpen = true;
    scan(this.#syntax, declaration, member.effects, true);
    this.#syntax.each(declaration, (node) => {
      member.isMistyped ||= this.#isReplacedHelper(node);
      if (node.kind !== ts.SyntaxKind.ThisKeyword && node.kind !== ts.SyntaxKind.SuperKeyword) return;
      const { parent } = node;
      let used: ts.Declaration[] = [];
      if (ts.isPropertyAccessExpression(parent)) {
        const isFixed = node.kind === ts.SyntaxKind.SuperKeyword || ts.isPrivateIdentifier(parent.name);
        used = isFixed
          ? this.#withoutOurs(checker.getSymbolAtLocation(parent.name))
          : this.#declarationsOf(parent.name.text);
      } else if (ts.isElementAccessExpression(parent) || ts.isCallExpression(parent)) {
        used = this.#type.getProperties().flatMap((it) => this.#withoutOurs(it));
      }
      for (const it of used) member.uses.add(it);
    });
    return member;
  }

  #isReplacedHelper(node: ts.Node): boolean {
    const { ts, checker, setting } = this.#syntax;
    if (!ts.isPropertyAccessExpression(node) || !setting.ownHelpers.has(node.name.text.toLowerCase())) return false;
    if (this.#syntax.nameOf(node.expression) !== 'helpers') return false;
    const declarations = checker.getSymbolAtLocation(node.name)?.declarations ?? [];
    return declarations.length > 0 && declarations.every((it) => setting.isOurs(it));
  }

  /** Reads each `return`, since a declared result such as `object` would hide what they say. */
  #addResult(declaration: ts.Declaration, { variables }: Effects): void {
    const { ts, checker, shapes } = this.#syntax;
    if (!ts.isMethodDeclaration(declaration))
      return variables.addFields(shapes.resultOf(checker.getTypeAtLocation(declaration)));
    if (!declaration.body) return;
    this.#syntax.each(declaration.body, (node) => {
      if (ts.isReturnStatement(node)) this.#syntax.variablesOf(node.expression, variables);
      return !ts.isFunctionLike(node);
    });
    // A declared result may have optional fields that no `return` gives yet, and wider types for those that one does.
    const declared = declaration.type ? shapes.at(declaration.type) : [];
    // `bodyUsed` marks a `Response`, whose fields are not variables.
    variables.addFields(
      declared.filter((it) => it.kind === 'object' && !it.rest() && !it.names().includes('bodyUsed')),
    );
  }
}
