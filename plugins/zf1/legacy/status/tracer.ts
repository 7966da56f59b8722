import { builtInConstants, callBuiltIn, changesFirstArgument, literals } from './php-builtins.js';
import {
  describeClass,
  effectiveMethods,
  type Lineage,
  methodNamed,
  type PhpClasses,
  type PhpMethod,
  sameName,
} from './php-classes.js';
import {
  allChildren,
  child,
  children,
  classNameOf,
  type NameScope,
  nameOf,
  type PhpNode,
  placeOf,
} from './php-source.js';
import { alternativesOf, either, Instance, isArray, joined, nextKey, textOf, type Value } from './php-values.js';
import type { TraceListener } from './trace-listener.js';

interface Frame {
  readonly names: NameScope;
  readonly method?: PhpMethod;
  readonly self?: Instance;
  readonly returned: Value[];
  variables: Map<string, Value>;
}

/** Thrown when the code takes more steps to follow than any real bootstrap does. */
export class TraceLimit extends Error {}

const maxSteps = 1_000_000;
const maxDepth = 32;
const skippableKinds = new Set(['while', 'do', 'for', 'case', 'catch', 'matcharm']);
/** Their bodies are followed where they are written, as their calls are not. */
const functionKinds = new Set(['closure', 'arrowfunc', 'function']);

/**
 * Follows PHP code in the order in which it would run, to learn the arguments of its calls. Nothing is executed.
 * Both sides of every condition are followed, and a value that is not built from literals is unknown.
 */
export class Tracer {
  readonly constants = new Map(builtInConstants);
  /** The files and methods that were followed. */
  readonly visited = new Set<string | PhpNode>();
  readonly #active = new Set<string | PhpNode>();
  readonly #statics = new Map<string, Value>();
  readonly #classes: PhpClasses;
  readonly #listener: TraceListener;
  #isConditional = false;
  #steps = 0;

  constructor(classes: PhpClasses, listener: TraceListener) {
    this.#classes = classes;
    this.#listener = listener;
  }

  /** Follows the top-level code of a file, and returns what the file returns. */
  file(path: string, outer?: Frame): Value {
    const { sections, fault } = this.#classes.read(path);
    if (fault) this.#listener.unparsed(fault);
    const returned: Value[] = [];
    let variables = outer?.variables ?? new Map<string, Value>();
    this.#enter(path, () => {
      for (const { names, statements } of sections) {
        const frame = { ...outer, names, variables, returned };
        for (const statement of statements) this.#value(statement, frame);
        variables = frame.variables;
      }
    });
    if (outer) outer.variables = variables;
    return either(...returned);
  }

  /** Follows a method. Without `args`, its parameters are unknown. */
  method(method: PhpMethod, self: Instance | undefined, args?: readonly Value[]): Value {
    const frame: Frame = { names: method.owner.names, method, self, variables: new Map(), returned: [] };
    for (const [at, parameter] of children(method.node, 'arguments').entries()) {
      const value = args && (at < args.length ? args[at] : this.#value(child(parameter, 'value'), frame));
      frame.variables.set(nameOf(parameter), parameter.variadic ? undefined : value);
    }
    this.#enter(method.node, () => this.#value(child(method.node, 'body'), frame));
    return either(...frame.returned);
  }

  /**
   * Follows an object's methods that have not been followed: first those in `called`, which ZF1 calls. Then the others,
   * as code may call them in a way that cannot be followed.
   */
  remainingMethods(object: Instance, called: readonly string[]): void {
    const methods = effectiveMethods(this.#classes.lineageOfObject(object));
    const follow = (method: PhpMethod): void => {
      if (!this.visited.has(method.node)) this.method(method, object);
    };
    methods.filter((it) => called.some((name) => sameName(it.name, name))).forEach(follow);
    this.#conditionally(() => methods.forEach(follow));
  }

  /** Follows code that PHP may not reach. */
  #conditionally(follow: () => void): void {
    const before = this.#isConditional;
    this.#isConditional = true;
    follow();
    this.#isConditional = before;
  }

  /** Follows a file, method or initial value, unless it is already being followed. */
  #enter(code: string | PhpNode, follow: () => void): void {
    if (this.#active.has(code)) return;
    if (this.#active.size >= maxDepth) throw new TraceLimit();
    const before = this.#isConditional;
    this.visited.add(code);
    this.#active.add(code);
    follow();
    this.#active.delete(code);
    this.#isConditional = before;
  }

  /** Follows branches of which PHP takes one. Afterwards a variable has the values from all of them. */
  #branches(frame: Frame, ...branches: (() => Value)[]): Value {
    const { variables, returned } = frame;
    const returnsBefore = returned.length;
    const results: Value[] = [];
    const outcomes = branches.map((branch) => {
      frame.variables = new Map(variables);
      this.#conditionally(() => results.push(branch()));
      return frame.variables;
    });
    frame.variables = new Map();
    for (const name of new Set(outcomes.flatMap((it) => [...it.keys()])))
      frame.variables.set(name, either(...outcomes.filter((it) => it.has(name)).map((it) => it.get(name))));
    // The rest of the method runs only if the branch did not return.
    if (returned.length > returnsBefore) this.#isConditional = true;
    return either(...results);
  }

  /** Follows code that PHP may skip. */
  #perhaps(frame: Frame, follow: () => Value): void {
    this.#branches(frame, follow, () => undefined);
  }

  #value(node: PhpNode | undefined, frame: Frame): Value {
    if (!node) return undefined;
    if (++this.#steps > maxSteps) throw new TraceLimit();
    const literal = literals[node.kind];
    if (literal) return literal(node, frame.names);
    const field = (name: string): Value => this.#value(child(node, name), frame);
    const later = (name: string) => () => field(name);
    switch (node.kind) {
      case 'encapsed':
        return joined(children(node, 'value').map((part) => this.#value(child(part, 'expression'), frame)));
      case 'name':
        return this.constants.get(nameOf(node).replace(/^\\/, ''));
      case 'variable':
        return node.name === 'this' ? frame.self : frame.variables.get(nameOf(node));
      case 'array':
        return this.#array(node, frame);
      case 'unary': {
        const operand = field('what');
        return node.type === '-' && typeof operand === 'number' ? -operand : undefined;
      }
      case 'bin': {
        const left = field('left');
        if (node.type === '.') return joined([left, field('right')]);
        const value = this.#branches(frame, () => left, later('right'));
        return node.type === '??' ? value : undefined;
      }
      case 'assign':
      case 'assignref': {
        const right = field('right');
        const value = node.operator === '.=' ? joined([field('left'), right]) : right;
        const isKnown = node.kind === 'assignref' || node.operator === '=' || node.operator === '.=';
        return this.#assign(child(node, 'left'), isKnown ? value : undefined, frame);
      }
      case 'pre':
      case 'post':
        return this.#assign(child(node, 'what'), undefined, frame);
      case 'unset':
        for (const target of children(node, 'variables')) this.#assign(target, undefined, frame);
        return undefined;
      case 'offsetlookup': {
        const [array, key] = [field('what'), textOf(field('offset'))];
        return isArray(array) && key !== undefined ? array.get(key) : undefined;
      }
      case 'propertylookup':
      case 'staticlookup':
        return this.#member(node, frame);
      case 'if':
        field('test');
        return void this.#branches(frame, later('body'), later('alternate'));
      case 'retif': {
        const test = field('test');
        return this.#branches(frame, node.trueExpr ? later('trueExpr') : () => test, later('falseExpr'));
      }
      case 'foreach':
        return this.#foreach(node, frame);
      case 'return':
        return void frame.returned.push(node.expr ? field('expr') : null);
      case 'new':
        return this.#new(node, frame);
      case 'call':
        return this.#call(node, frame);
      case 'include':
        return this.#include(node, frame);
      case 'parameter':
        return void frame.variables.set(nameOf(node), undefined);
      case 'class':
      case 'trait':
      case 'interface':
        return undefined;
    }
    const follow = (inner: Frame): undefined => void allChildren(node).forEach((it) => this.#value(it, inner));
    if (functionKinds.has(node.kind))
      this.#conditionally(() => follow({ ...frame, variables: new Map(frame.variables), returned: [] }));
    else if (skippableKinds.has(node.kind)) this.#perhaps(frame, () => follow(frame));
    else follow(frame);
    return undefined;
  }

  #array(node: PhpNode, frame: Frame): Value {
    const array = new Map<string, Value>();
    let isKnown = true;
    for (const item of children(node, 'items')) {
      const key = item.key ? textOf(this.#value(child(item, 'key'), frame)) : nextKey(array);
      array.set(key ?? '', this.#value(item.kind === 'entry' ? child(item, 'value') : item, frame));
      if (key === undefined || item.unpack) isKnown = false;
    }
    return isKnown ? array : undefined;
  }

  #foreach(node: PhpNode, frame: Frame): undefined {
    const source = this.#value(child(node, 'source'), frame);
    const pass = (key: Value, value: Value): undefined => {
      this.#assign(child(node, 'key'), key, frame);
      this.#assign(child(node, 'value'), value, frame);
      this.#value(child(node, 'body'), frame);
    };
    const maySkip = (it: PhpNode): boolean => /^(break|continue)$/.test(it.kind) || allChildren(it).some(maySkip);
    for (const array of alternativesOf(source)) {
      const passes = (): undefined =>
        isArray(array) ? void array.forEach((it, key) => pass(key, it)) : pass(undefined, undefined);
      if (isArray(source) && !maySkip(node)) passes();
      else this.#perhaps(frame, passes);
    }
  }

  #assign(target: PhpNode | undefined, value: Value, frame: Frame): Value {
    if (target?.kind === 'variable') frame.variables.set(nameOf(target), value);
    else if (target?.kind === 'offsetlookup') {
      const base = child(target, 'what');
      const isUnset = base?.kind === 'variable' && !frame.variables.has(nameOf(base));
      const given = target.offset ? textOf(this.#value(child(target, 'offset'), frame)) : undefined;
      const arrays = alternativesOf(isUnset ? new Map() : this.#value(base, frame)).map((array) => {
        if (!isArray(array) || (target.offset && given === undefined)) return undefined;
        return new Map(array).set(given ?? nextKey(array), value);
      });
      this.#assign(base, either(...arrays), frame);
    } else if (target?.kind === 'propertylookup' || target?.kind === 'staticlookup') {
      const { store, key } = this.#slot(target, frame);
      store?.set(key, this.#isConditional ? either(this.#member(target, frame), value) : value);
    } else if (target) {
      // The parts of a `list(…)`.
      for (const part of allChildren(target)) this.#assign(part, undefined, frame);
    }
    return value;
  }

  /** Where a property or a class constant is kept, and whose it is. */
  #slot(node: PhpNode, frame: Frame): { store?: Map<string, Value>; key: string; owner: Value } {
    const name = nameOf(node.offset);
    if (node.kind === 'staticlookup') {
      const owner = this.#className(child(node, 'what'), frame);
      return { store: this.#statics, key: `${owner}::${child(node, 'offset')?.kind}:${name}`, owner };
    }
    const owner = this.#value(child(node, 'what'), frame);
    if (!(owner instanceof Instance) || child(node, 'offset')?.kind !== 'identifier')
      return { key: name, owner: undefined };
    return { store: owner.properties, key: name, owner };
  }

  #member(node: PhpNode, frame: Frame): Value {
    const { store, key, owner } = this.#slot(node, frame);
    const name = nameOf(node.offset);
    if (store?.has(key)) return store.get(key);
    if (typeof owner === 'string' && name === 'class') return owner;
    if (owner instanceof Instance && /^Zend_Config/i.test(owner.className)) {
      const [array] = owner.args;
      return isArray(array) ? new Instance(owner.className, [array.get(name)], owner.place) : owner;
    }
    const isConstant = node.kind === 'staticlookup' && child(node, 'offset')?.kind === 'identifier';
    for (const { node: declaration, names } of this.#lineageFor(owner, node, frame)?.classes ?? []) {
      const declared = children(declaration, 'body')
        .flatMap((it) => children(it, isConstant ? 'constants' : 'properties'))
        .find((it) => nameOf(it) === name);
      if (!declared) continue;
      let value: Value = null;
      if (declared.value)
        this.#enter(declared, () => (value = this.#value(child(declared, 'value'), { ...frame, names })));
      return value;
    }
    return undefined;
  }

  #className(node: PhpNode | undefined, frame: Frame): string | undefined {
    if (node?.kind === 'name') return classNameOf(node, frame.names);
    if (node?.kind === 'parentreference') return frame.method?.host.parent;
    if (node?.kind === 'selfreference') return frame.method?.host.name;
    if (node?.kind === 'staticreference') return frame.self?.className ?? frame.method?.host.name;
    const value = this.#value(node, frame);
    return typeof value === 'string' ? value.replace(/^\\/, '') : undefined;
  }

  #lineageFor(owner: Value, node: PhpNode, frame: Frame): Lineage | undefined {
    if (owner instanceof Instance) return this.#classes.lineageOfObject(owner);
    if (typeof owner !== 'string') return undefined;
    // Modules often have classes of one name, so the class at hand comes first.
    const declaration = frame.method?.host.name === owner ? frame.method.host : undefined;
    return this.#classes.lineageOfObject({ className: owner, place: placeOf(node, frame.names), declaration });
  }

  #new(node: PhpNode, frame: Frame): Value {
    const what = child(node, 'what');
    const place = placeOf(node, frame.names);
    const declaration = what?.kind === 'class' ? describeClass(what, frame.names, '') : undefined;
    const className = declaration ? '' : this.#className(what, frame);
    const args = children(node, 'arguments').map((it) => this.#value(it, frame));
    if (className === undefined) return undefined;
    const instance = new Instance(className, args, place, declaration);
    const construct = methodNamed(this.#classes.lineageOfObject(instance), '__construct');
    if (construct && this.#isWorthFollowing(construct)) this.method(construct, instance, args);
    return instance;
  }

  #call(node: PhpNode, frame: Frame): Value {
    const callee = child(node, 'what');
    const isStatic = callee?.kind === 'staticlookup';
    const isFunction = callee?.kind === 'name';
    const target = child(callee, 'what');
    const receiver = isStatic ? this.#className(target, frame) : this.#value(target ?? callee, frame);
    const offset = child(callee, 'offset');
    const written = offset?.kind === 'identifier' ? nameOf(offset) : textOf(this.#value(offset, frame));
    const name = (isFunction ? nameOf(callee).replace(/^\\/, '') : (written ?? '')).toLowerCase();
    const args = children(node, 'arguments').map((it) => this.#value(it, frame));
    if (isFunction && changesFirstArgument(name)) this.#assign(children(node, 'arguments')[0], undefined, frame);

    const method = methodNamed(this.#lineageFor(receiver, node, frame), name);
    const self = isStatic && target?.kind !== 'name' ? frame.self : receiver;
    if (method && this.#isWorthFollowing(method))
      return this.method(method, self instanceof Instance ? self : undefined, args);
    const place = placeOf(offset ?? node, frame.names);
    const call = { ...place, name, receiver, args, within: frame.method, isConditional: this.#isConditional };
    if (receiver instanceof Instance) receiver.calls.push({ method: name, args });
    return (isFunction ? callBuiltIn(name, args, this.constants) : undefined) ?? this.#listener.call(call);
  }

  /** Packages such as an ORM are large, and have nothing to do with the front controller. */
  #isWorthFollowing({ file }: PhpMethod): boolean {
    return /Zend_(Controller|Application)|registerPlugin|addRoute|Bootstrap/i.test(this.#classes.read(file).text);
  }

  #include(node: PhpNode, frame: Frame): Value {
    const written = this.#value(child(node, 'target'), frame);
    if (typeof written !== 'string') return void this.#listener.unknownInclude(placeOf(node, frame.names));
    if (/(^|\/)(Zend\/|vendor\/autoload\.php$)/.test(written)) return undefined;
    const path = this.#classes.includedFile(written, frame.names.file);
    if (!path) return void this.#listener.unknownInclude(placeOf(node, frame.names));
    return node.once && this.visited.has(path) ? undefined : this.file(path, frame);
  }
}
