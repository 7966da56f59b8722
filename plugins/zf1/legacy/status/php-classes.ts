import { basename, dirname, relative, resolve, sep } from 'node:path';
import { isFile, phpFilesIn, searchableText } from './php-files.js';
import {
  child,
  children,
  classNameOf,
  descendants,
  type NameScope,
  nameOf,
  type PhpFile,
  type PhpNode,
  type Place,
  placeOf,
  qualify,
  readPhp,
} from './php-source.js';
import { isZendClass } from './zend-classes.js';

/** A class or a trait. */
export interface PhpClass extends Place {
  readonly name: string;
  readonly node: PhpNode;
  readonly names: NameScope;
  readonly parent: string | undefined;
}

export interface PhpMethod extends Place {
  readonly name: string;
  readonly node: PhpNode;
  readonly isPublic: boolean;
  /** The class or trait in which it is written. */
  readonly owner: PhpClass;
  /** The class that has it, which for a trait's method is the class that uses the trait. */
  readonly host: PhpClass;
}

/** A class whose code is unknown. */
export interface UnreadClass extends Place {
  readonly name: string;
  readonly reason: string;
}

/** A class with all that it inherits. */
export interface Lineage {
  /** The class, then its parents, as far as ZF1's own. */
  readonly classes: readonly PhpClass[];
  /** Every method, each before those that it overrides. */
  readonly methods: readonly PhpMethod[];
  readonly unread: readonly UnreadClass[];
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
const lastWord = (name: string): string => name.replace(/.*[_\\]/, '').toLowerCase();

export function describeClass(node: PhpNode, names: NameScope, name = qualify(nameOf(node), names)): PhpClass {
  const parent = child(node, 'extends');
  return { name, node, names, parent: parent && classNameOf(parent, names), ...placeOf(node, names) };
}

/** The methods that are in force, without those that they override. */
export const effectiveMethods = ({ methods }: Lineage): PhpMethod[] =>
  methods.filter((method) => methods.find((it) => sameName(it.name, method.name)) === method);

/** The method of a name that is in force. */
export const methodNamed = (lineage: Lineage | undefined, name: string): PhpMethod | undefined =>
  lineage?.methods.find((it) => sameName(it.name, name));

function callsParent(node: PhpNode | undefined, method: PhpMethod): boolean {
  const callee = node?.kind === 'call' ? child(node, 'what') : undefined;
  return callee?.kind === 'staticlookup' && sameName(nameOf(callee.offset), method.name);
}

/** Whether a method does more than return, or pass its arguments to its parent's. */
function hasEffect(method: PhpMethod): boolean {
  return children(child(method.node, 'body'), 'children').some((statement) => {
    const expression = child(statement, 'expression') ?? child(statement, 'expr');
    if (!expression) return !['noop', 'return'].includes(statement.kind);
    const isPlain = children(expression, 'arguments').every(({ kind }) => kind === 'variable');
    return !(
      isPlain &&
      child(child(expression, 'what'), 'what')?.kind === 'parentreference' &&
      callsParent(expression, method)
    );
  });
}

/** The methods of a name that run and are not empty: the class's own, and its parents' as far as each calls the next. */
export function runningMethods({ methods }: Lineage, name: string): PhpMethod[] {
  const running: PhpMethod[] = [];
  for (const method of methods.filter((it) => sameName(it.name, name))) {
    if (running.at(-1)?.host === method.host) continue;
    running.push(method);
    if (![...descendants(method.node)].some((node) => callsParent(node, method))) break;
  }
  return running.filter(hasEffect);
}

/** Finds an application's classes by name, whatever its autoloader's rules. A file is parsed once, when it is needed. */
export class PhpClasses {
  readonly #seenFolders = new Set<string>();
  readonly #unlisted: string[] = [];
  readonly #paths: string[] = [];
  readonly #files = new Map<string, PhpFile>();
  readonly #declared = new Map<string, PhpClass[]>();
  readonly #declaredWords = new Map<string, string[]>();
  readonly #lineages = new Map<PhpClass, Lineage>();
  readonly #lineagesByName = new Map<string, Lineage>();

  /** Adds a folder in which to look for classes. */
  addFolder(folder: string): void {
    this.#unlisted.push(folder);
  }

  /** Every PHP file in the folders, except ZF1's own. */
  get paths(): readonly string[] {
    for (const folder of this.#unlisted.splice(0))
      for (const path of phpFilesIn(folder, /^(\..*|node_modules|Zend|tests)$/, this.#seenFolders))
        this.#paths.push(path);
    return this.#paths;
  }

  /** The file that an `include` in another file names: beside that one, or else in any of the folders. */
  includedFile(written: string, from: string): string | undefined {
    const near = resolve(dirname(from), written);
    return isFile(near) ? near : this.paths.find((it) => it.endsWith(`/${written}`));
  }

  read(file: string): PhpFile {
    const parsed = this.#files.get(file) ?? readPhp(file);
    this.#files.set(file, parsed);
    return parsed;
  }

  declaredIn(file: string): PhpClass[] {
    const declared =
      this.#declared.get(file) ??
      this.read(file).sections.flatMap(({ names, statements }) =>
        statements
          .flatMap((it) => (it.kind === 'class' || it.kind === 'trait' ? it : [...descendants(it)]))
          .filter((it) => (it.kind === 'class' || it.kind === 'trait') && !it.isAnonymous)
          .map((it) => describeClass(it, names)),
      );
    this.#declared.set(file, declared);
    return declared;
  }

  /** Returns the class, or why it cannot be read. `usedAt` is where the code names it. */
  find(name: string, usedAt: Place): PhpClass | UnreadClass {
    let fault: PhpFile['fault'];
    for (const file of this.#candidates(name, usedAt.file)) {
      const found = this.declaredIn(file).find((it) => sameName(it.name, name));
      if (found) return found;
      fault ??= this.read(file).fault;
    }
    if (fault) return { ...fault, name, reason: `cannot be parsed: ${fault.reason}` };
    return { file: usedAt.file, line: usedAt.line, name, reason: 'was not found' };
  }

  lineageOf(found: PhpClass | UnreadClass): Lineage {
    if ('reason' in found) return { classes: [], methods: [], unread: [found] };
    const known = this.#lineages.get(found);
    if (known) return known;
    // For a class that inherits from itself.
    this.#lineages.set(found, { classes: [], methods: [], unread: [{ ...found, reason: 'inherits from itself' }] });
    const body = children(found.node, 'body');
    const own = body
      .filter(({ kind, isAbstract }) => kind === 'method' && !isAbstract)
      .map((node) => ({
        name: nameOf(node),
        node,
        isPublic: !node.visibility || node.visibility === 'public',
        owner: found,
        host: found,
        ...placeOf(node, found.names),
      }));
    const traits = body.filter(({ kind }) => kind === 'traituse').map((use) => this.#traitsOf(use, found));
    const parents = found.parent && !isZendClass(found.parent) ? [this.lineageOf(this.find(found.parent, found))] : [];
    const inherited = [...traits, ...parents];
    const lineage = {
      classes: [found, ...inherited.flatMap((it) => it.classes)],
      methods: [...own, ...inherited.flatMap((it) => it.methods)],
      unread: inherited.flatMap((it) => it.unread),
    };
    this.#lineages.set(found, lineage);
    return lineage;
  }

  /** The lineage of an object's class. Those of ZF1's own classes are empty. */
  lineageOfObject(object: { className: string; place: Place; declaration?: PhpClass }): Lineage {
    const { className, place, declaration } = object;
    if (declaration) return this.lineageOf(declaration);
    if (isZendClass(className)) return { classes: [], methods: [], unread: [] };
    const lineage = this.#lineagesByName.get(className) ?? this.lineageOf(this.find(className, place));
    // A class that is missing now may be on an include path that is added later.
    if (lineage.classes.length > 0) this.#lineagesByName.set(className, lineage);
    return lineage;
  }

  /** What one `use` statement brings to a class, after its `insteadof` and `as` rules. */
  #traitsOf(use: PhpNode, host: PhpClass): Lineage {
    const methods: PhpMethod[] = [];
    const unread: UnreadClass[] = [];
    for (const name of children(use, 'traits').map((it) => classNameOf(it, host.names))) {
      const trait = this.lineageOf(this.find(name, placeOf(use, host.names)));
      const isThisTrait = (node: PhpNode): boolean => sameName(classNameOf(node, host.names), name);
      unread.push(...trait.unread);
      for (const method of effectiveMethods(trait)) {
        const rules = children(use, 'adaptations').filter((it) => sameName(nameOf(it.method), method.name));
        let { isPublic } = method;
        for (const rule of rules.filter((it) => it.kind === 'traitalias' && children(it, 'trait').every(isThisTrait))) {
          const visible = rule.visibility ? rule.visibility === 'public' : method.isPublic;
          if (rule.as) methods.push({ ...method, host, name: nameOf(rule.as), isPublic: visible });
          else isPublic = visible;
        }
        if (!rules.some((it) => children(it, 'instead').some(isThisTrait))) methods.push({ ...method, host, isPublic });
      }
    }
    return { classes: [], methods, unread };
  }

  /** The files that may declare a class, likeliest first. Most classes are found without reading other files. */
  *#candidates(name: string, near: string): Generator<string> {
    if (this.#files.has(near)) yield near;
    const word = lastWord(name);
    const declares = (path: string): boolean => this.#wordsIn(path).includes(name.replace(/.*\\/, '').toLowerCase());
    const byConvention = `/${name.replace(/[_\\]/g, '/')}.php`.toLowerCase();
    // Modules can each have a class of one name, so the nearest file comes first.
    const distance = (path: string): number => relative(dirname(near), path).split(sep).length;
    const named = this.paths
      .filter((path) => basename(path).toLowerCase() === `${word}.php`)
      .sort((a, b) => distance(a) - distance(b));
    yield* named.filter((path) => path.toLowerCase().endsWith(byConvention)).filter(declares);
    yield* named.filter(declares);
    yield* [...this.#files.keys(), ...this.paths].filter(declares);
  }

  #wordsIn(path: string): string[] {
    const words =
      this.#declaredWords.get(path) ??
      [...searchableText(path).matchAll(/\b(?:class|trait)\s+(?=(\w+))/gi)].map(([, word = '']) => word.toLowerCase());
    this.#declaredWords.set(path, words);
    return words;
  }
}
