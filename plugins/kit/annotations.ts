import { ForecourtError, suggest } from '../../kernel/index.js';

// No Node has this yet, and without it compiled decorators get no metadata.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** A named value attached to a controller or an action, for plugins to read. */
export interface Annotation<Value = unknown> {
  /** The name given to `defineAnnotation`. */
  readonly name: string;
  /** The value made from the annotation's arguments. */
  readonly value: Value;
  /** Whether using it is an error unless a registered plugin `enforces` it. */
  readonly mustBeEnforced?: boolean;
}

/** A decorator for a controller or an action. It can also stand in a controller's `static annotations`. */
export interface AnnotationDecorator<Value = unknown> extends Annotation<Value> {
  (target: unknown, context: ClassDecoratorContext | ClassMethodDecoratorContext): void;
}

/** Anything that has annotations, such as `exchange.target`. */
export interface Annotated {
  /** Nearest first: the action's, then the controller's, each from the class up through its bases. */
  readonly annotations: readonly Annotation[];
}

/** What `defineAnnotation` returns: call it to annotate, and use `of` and `allOf` to read. */
export interface AnnotationKind<Args extends unknown[], Value> {
  (...args: Args): AnnotationDecorator<Value>;
  /** The value of the nearest annotation of this kind. */
  of(target: Annotated | undefined): Value | undefined;
  /** The values of all annotations of this kind, nearest first. */
  allOf(target: Annotated | undefined): Value[];
}

/** A controller's `static annotations`: lists by method name, and under `controller` for the whole class. */
export type StaticAnnotations = Readonly<Record<string, readonly Annotation[]>>;

const decorated = Symbol('annotations');
const isActionMethod = (name: unknown): boolean => typeof name === 'string' && /.Action$|^actionMissing$/.test(name);
const invalid = (message: string): ForecourtError => new ForecourtError('ANNOTATION_INVALID', message);

/** The key under which an annotation holds its kind's `merge` option. */
const merger = Symbol('merge');
type Declared = Annotation & { readonly [merger]?: (first: unknown, second: unknown) => unknown };

/**
 * Defines an annotation for controllers and actions. If it is written twice in one place, `merge` makes one value of
 * the two, so that `of()` does not depend on their order.
 *
 * @example
 * const cached = defineAnnotation('cached', (seconds: number) => ({ seconds }));
 * // On an action: @cached(60). In a guard: cached.of(exchange.target)?.seconds
 */
export function defineAnnotation<Args extends unknown[] = [], Value = true>(
  name: string,
  toValue: (...args: Args) => Value = () => true as Value,
  options: {
    mustBeEnforced?: boolean | ((value: Value) => boolean);
    merge?: (first: Value, second: Value) => Value;
  } = {},
): AnnotationKind<Args, Value> {
  const annotate = (...args: Args): AnnotationDecorator<Value> => {
    if (isDecoratorCall(args)) throw invalid(`@${name} is used without brackets. Write @${name}().`);
    const value = toValue(...args);
    const mustBeEnforced =
      typeof options.mustBeEnforced === 'function' ? options.mustBeEnforced(value) : options.mustBeEnforced;
    const annotation = { name, value, ...(mustBeEnforced && { mustBeEnforced }), [merger]: options.merge };
    const decorator = (_: unknown, context: unknown): void => record(annotation, context);
    return Object.defineProperties(decorator, Object.getOwnPropertyDescriptors(annotation)) as never;
  };
  const isOfThisKind = (annotation: Annotation): boolean => annotation.name === name;
  const allOf = (target: Annotated | undefined): Value[] =>
    target?.annotations.filter(isOfThisKind).map(({ value }) => value as Value) ?? [];
  const of = (target: Annotated | undefined): Value | undefined =>
    target?.annotations.find(isOfThisKind)?.value as Value;
  return Object.assign(annotate, { allOf, of });
}

function isContext(value: unknown): value is DecoratorContext {
  return typeof (value as Partial<DecoratorContext> | undefined)?.addInitializer === 'function';
}

/** Whether the arguments are those that a decorator gets, in the standard way or the legacy one. */
function isDecoratorCall([target, second, third]: unknown[]): boolean {
  const onLegacyMethod =
    typeof (third as PropertyDescriptor | undefined)?.value === 'function' && isActionMethod(second);
  const onLegacyClass =
    typeof target === 'function' && 'actionMissing' in ((target.prototype as object | undefined) ?? {});
  return isContext(second) || onLegacyMethod || onLegacyClass;
}

function record(annotation: Annotation, context: unknown): void {
  if (!isContext(context) || !context.metadata) {
    throw invalid(`@${annotation.name} was applied as a legacy decorator. Turn off experimentalDecorators.`);
  }
  const onAction = context.kind === 'method' && !context.static && !context.private && isActionMethod(context.name);
  if (context.kind !== 'class' && !onAction) {
    throw invalid(
      `@${annotation.name} is on ${String(context.name)}, which is no action. Move it to one, or the class.`,
    );
  }
  // A subclass's metadata inherits from its base's, which must not be written to.
  if (!Object.hasOwn(context.metadata, decorated)) context.metadata[decorated] = {};
  const byKey = context.metadata[decorated] as Record<string, Annotation[]>;
  (byKey[onAction ? String(context.name) : 'controller'] ??= []).unshift(annotation);
}

function own(owner: object | undefined, key: PropertyKey): unknown {
  return owner && Object.hasOwn(owner, key) ? Reflect.get(owner, key) : undefined;
}

/** Merges and sorts the annotations of one class or action, so that their written order does not matter. */
function mergeAndSort(written: readonly Declared[]): Annotation[] {
  const list: Annotation[] = [];
  for (const { name, [merger]: merge, ...annotation } of written) {
    const earlier = merge && list.find((it) => it.name === name);
    const value = earlier ? merge(earlier.value, annotation.value) : annotation.value;
    const mustBeEnforced = annotation.mustBeEnforced || earlier?.mustBeEnforced;
    list[earlier ? list.indexOf(earlier) : list.length] = { name, value, ...(mustBeEnforced && { mustBeEnforced }) };
  }
  // Enforced annotations come first, so that an exemption in the same place cannot cancel them.
  return list.sort((a, b) => Number(!a.mustBeEnforced) - Number(!b.mustBeEnforced));
}

/**
 * For a dispatcher: collects the annotations of a controller class and its bases (`lineage`), nearest first, under the
 * keys of `static annotations`.
 */
export function annotationsOf(
  lineage: readonly { name: string }[],
  methods: readonly string[],
): Map<string, Annotation[]> {
  const found = new Map(['controller', 'actionMissing', ...methods].map((key) => [key, [] as Annotation[]]));
  for (const Class of lineage) {
    const fromDecorators = own(own(Class, Symbol.metadata) as object | undefined, decorated);
    const declared = [fromDecorators, own(Class, 'annotations')].flatMap((byKey) => Object.entries(byKey ?? {}));
    const written = new Map<string, Declared[]>();
    for (const [key, list] of declared as [string, unknown][]) {
      if (!found.has(key)) throw invalid(`${Class.name} annotates "${key}", no action. ${suggest(key, found.keys())}`);
      if (!Array.isArray(list) || !list.every((item) => 'value' in Object(item))) {
        throw invalid(`${Class.name}.annotations.${key} is not a list of annotations. Write [annotation()].`);
      }
      written.set(key, [...(written.get(key) ?? []), ...(list as Declared[])]);
    }
    for (const [key, list] of written) found.get(key)?.push(...mergeAndSort(list));
  }
  return found;
}

/** For a dispatcher: throws if a controller has an `annotations` field without `static`, which would guard nothing. */
export function refuseStrayAnnotations(controller: object): void {
  const field = own(controller, 'annotations');
  const listed: unknown[] = typeof field === 'object' && field ? Object.values(field).flat() : [];
  if (listed.some((item) => typeof item === 'function' && 'value' in item)) {
    throw invalid(`${controller.constructor.name} has its annotations in an instance field. Put "static" before it.`);
  }
}
