import { isVariableName } from './liquid.js';
import {
  type Call,
  childrenOf,
  contains,
  functionName,
  isLazy,
  isThis,
  localName,
  methodCall,
  type Node,
  nodesIn,
  statementsOf,
  viewName,
} from './syntax.js';

/** Returns the variable or `$this->x` that an assignment to this node changes. */
function rootOf(target: Node): Node {
  return target.kind === 'offsetlookup' ? rootOf(target.what) : target;
}

/** Returns `$this->x` for the view's call `assign('x', …)`. */
export function assignedBy({ name, args: [key] }: Call): Node | undefined {
  if (name.toLowerCase() !== 'assign' || key?.kind !== 'string') return undefined;
  const view: Node = { kind: 'variable', name: 'this' };
  return { kind: 'propertylookup', what: view, offset: { kind: 'identifier', name: key.value } };
}

/** Returns what a node assigns to, without the nodes below it. */
function targetsOf(node: Node): Node[] {
  if (node.kind === 'assign' || node.kind === 'assignref') return [node.left];
  if (node.kind === 'pre' || node.kind === 'post') return [node.what];
  if (node.kind === 'unset') return node.variables;
  if (node.kind === 'foreach') return node.key ? [node.key, node.value] : [node.value];
  if (node.kind === 'call' && functionName(node) === 'array_push') return node.arguments.slice(0, 1);
  const call = methodCall(node);
  const assigned = call && isThis(call.object) && assignedBy(call);
  return assigned ? [assigned] : [];
}

/** Returns the local variables and `$this->x` that this very node assigns to, in whole or in part. */
export const variablesSetBy = (node: Node): Node[] => targetsOf(node).map(rootOf);

/** Whether this very node assigns to a variable, given as a local variable or `$this->x`. */
export function assigns(node: Node, variable: Node): boolean {
  const isSame = (other: Node): boolean =>
    localName(other) === localName(variable) && viewName(other) === viewName(variable);
  return variablesSetBy(node).some(isSame);
}

/** Whether the code may change a variable. */
export function changes(code: Node | null, variable: Node): boolean {
  return code !== null && contains(code, (node) => assigns(node, variable));
}

/** Whether the code may change a variable that an expression reads. */
export function isChangedBy(code: Node | null, expression: Node): boolean {
  return contains(expression, (node) => (localName(node) ?? viewName(node)) !== undefined && changes(code, node));
}

/** Returns the variable that Liquid's `for` would keep to the loop. */
export function loopVariable(node: Node): string | undefined {
  if (node.kind === 'foreach') return localName(node.value);
  const [start] = node.kind === 'for' ? node.init : [];
  return start?.kind === 'assign' ? localName(start.left) : undefined;
}

function forgetLoopVariables(code: Node, set: Set<string>): void {
  for (const node of nodesIn([code])) set.delete(loopVariable(node) ?? '');
}

/**
 * A template's variables. PHP keeps `$x` and `$this->x` apart and has one scope for the file. Liquid has one set of
 * names, and a scope for each loop.
 */
export class Variables {
  /** The names in `$this->x` that are read. */
  readonly ofView = new Set<string>();
  /** The names in `$this->x` that are assigned. */
  readonly shared = new Set<string>();
  readonly locals = new Set<string>();
  readonly read = new Set<string>();
  readonly assigned = new Set<string>();
  /** Locals that are given a `new` object. */
  readonly constructed = new Set<string>();
  /** Locals that may be read before they are set, or after their loop. */
  readonly uncertain = new Set<string>();
  readonly #reserved: ReadonlySet<string>;
  readonly #names = new Map<string, string>();

  /** `reserved` has the names that locals must not hide. */
  constructor(statements: readonly Node[], reserved: readonly string[] = []) {
    this.#reserved = new Set(reserved);
    this.#visitAll(statements, new Set());
  }

  /** Returns a local variable's name in Liquid. */
  nameOf(local: string): string {
    const isTaken = this.ofView.has(local) || this.shared.has(local) || this.#reserved.has(local);
    if (isVariableName(local) && !isTaken) return local;
    const name = this.#names.get(local) ?? this.fresh(`local_${local.replace(/\W/g, '_')}`);
    this.#names.set(local, name);
    return name;
  }

  /** Returns a name that nothing else in the template has. */
  fresh(wanted: string): string {
    const taken = [this.locals, this.ofView, this.shared, new Set(this.#names.values())];
    let name = wanted;
    for (let count = 2; taken.some((names) => names.has(name)); count++) name = `${wanted}${count}`;
    return name;
  }

  #visitAll(nodes: readonly Node[], set: Set<string>): Set<string> {
    for (const node of nodes) this.#visit(node, set);
    return set;
  }

  /** `set` has the locals that are certain to be set at this point, and is updated. */
  #visit(node: Node, set: Set<string>): void {
    const [local, ofView] = [localName(node), viewName(node)];
    if (local !== undefined) {
      this.locals.add(local);
      this.read.add(local);
      if (!set.has(local)) this.uncertain.add(local);
    } else if (ofView !== undefined) this.ofView.add(ofView);
    else if (node.kind === 'assign' && node.operator === '=' && node.left.kind !== 'offsetlookup') {
      this.#visit(node.right, set);
      this.#assign(node.left, set);
      if (node.right.kind === 'new') this.constructed.add(localName(node.left) ?? '');
    } else if (node.kind === 'if') {
      this.#visit(node.test, set);
      this.#branch([node.body, node.alternate], set);
    } else if (node.kind === 'retif') {
      this.#visit(node.test, set);
      this.#branch([node.trueExpr, node.falseExpr], set);
    } else if (node.kind === 'bin' && isLazy(node)) {
      this.#visit(node.left, set);
      this.#branch([node.right, null], set);
    } else if (node.kind === 'switch') {
      this.#visit(node.test, set);
      // A case can fall into the next, and bring a loop's variable with it.
      forgetLoopVariables(node, set);
      this.#branch([...statementsOf(node.body), null], set);
    } else if (['foreach', 'for', 'while', 'do'].includes(node.kind)) this.#loop(node, set);
    else if (!['function', 'class', 'closure'].includes(node.kind)) {
      // The name of a helper is no variable of the view.
      const isHelper = node.kind === 'call' && node.what.kind === 'propertylookup' && isThis(node.what.what);
      this.#visitAll(isHelper ? node.arguments : childrenOf(node), set);
      for (const target of targetsOf(node)) this.#assign(rootOf(target), set);
    }
  }

  #assign(target: Node, set: Set<string>): void {
    const [local, ofView] = [localName(target), viewName(target)];
    if (ofView !== undefined) this.shared.add(ofView);
    else if (local === undefined) this.#visit(target, set);
    else for (const names of [this.locals, this.assigned, set]) names.add(local);
  }

  #branch(bodies: readonly (Node | null)[], set: Set<string>): void {
    const results = bodies.map((body) => this.#visitAll(statementsOf(body), new Set(set)));
    for (const name of [...set, ...(results[0] ?? [])]) {
      if (results.every((result) => result.has(name))) set.add(name);
      else set.delete(name);
    }
  }

  #loop(loop: Node, set: Set<string>): void {
    if (loop.kind === 'foreach') this.#visit(loop.source, set);
    if (loop.kind === 'for') this.#visitAll(loop.init, set);
    forgetLoopVariables(loop, set);
    const inside = new Set([...set, loopVariable(loop) ?? '']);
    for (const target of targetsOf(loop)) this.#assign(target, inside);
    if (loop.kind === 'foreach') this.#visitAll(statementsOf(loop.body), inside);
    else if (loop.kind === 'for') this.#visitAll([...loop.test, ...statementsOf(loop.body), ...loop.increment], inside);
    else this.#visitAll(childrenOf(loop), inside);
  }
}
