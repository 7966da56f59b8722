import type { Outline, OutlineArgument, OutlineStep, OutlineValue } from '../../../../../views/index.js';
import type { TemplateFact } from '../facts.js';
import { applyParams } from './arguments.js';
import type { Catalog } from './catalog.js';
import { counters, loopItemOf, whyNoLoop } from './loops.js';
import { memberOf, namesOf } from './members.js';
import type { RouteUses } from './route-uses.js';
import { type Frame, Scope } from './scope.js';
import { nil, number, type Shape, text, union, unknown, type Variant } from './shapes.js';
import { literalOf } from './usage.js';
import { type Call, labelOf, startOf, type Values } from './values.js';
import { Variables } from './variables.js';

export interface InclusionSetting {
  readonly catalog: Catalog;
  readonly globals: Variables;
  readonly routes: RouteUses;
}

interface Walk {
  readonly values: Values;
  walk(outline: Outline, frame: Frame): void;
  block(body: Outline, frame: Frame): void;
}

/** One use of another template. `named` are the arguments that the caller wrote out. */
interface Use {
  readonly kind: 'render' | 'include' | 'layout';
  readonly name: OutlineValue | undefined;
  readonly at: number;
  readonly given: Variables;
  readonly named: readonly string[];
}

const namesIn = (args: readonly (OutlineArgument | undefined)[]): string[] => args.flatMap((it) => it?.name ?? []);

/** Follows `render`, `include`, `layout`, `partial` and `partial_loop` into the templates that they name. */
export class Inclusions {
  readonly walked = new Set<TemplateFact>();
  /** The arguments of partials that are chosen at run time. */
  readonly looseNames = new Set<string>();
  readonly #walker: Walk;
  readonly #setting: InclusionSetting;
  readonly #ids = new Map<Variant, number>();
  readonly #done = new Set<string>();

  constructor(walker: Walk, setting: InclusionSetting) {
    this.#walker = walker;
    this.#setting = setting;
  }

  enter(frame: Frame): void {
    this.walked.add(frame.template);
    if (frame.template.outline) this.#walker.walk(frame.template.outline, frame);
    else frame.scope.isOpen = true;
  }

  tag(step: Extract<OutlineStep, { args: unknown }>, frame: Frame): void {
    const { values } = this.#walker;
    const { kind, value: name, at, each } = step;
    const blocks = kind === 'layout' ? (frame.blocks ?? []) : frame.blocks;
    if (step.body) this.#walker.walk(step.body, { ...frame, blocks, isCollecting: true });
    values.shapeOf(name, frame);
    const given = Variables.of(kind === 'layout' ? { content: text } : {});
    for (const arg of step.args) given.add(arg.name ?? '', values.shapeOf(arg.value, frame));
    if (each) {
      given.add(each.name ?? '', this.#itemOf(each.value, values.shapeOf(each.value, frame), at, frame));
      given.add('forloop', counters.forloop ?? unknown);
    }
    this.#follow({ kind, name, at, given, named: namesIn([...step.args, each]) }, { ...frame, blocks });
    if (kind !== 'layout' || frame.blocks) return;
    for (const block of blocks ?? []) {
      if (block.isPlaced) continue;
      // Its place is not known, so neither is what the layout defines around it.
      frame.scope.isOpen = true;
      this.#walker.block(block.body, block.frame);
    }
  }

  block(name: string, body: Outline, frame: Frame): void {
    if (frame.isCollecting) {
      frame.blocks?.push({ name, body, frame: { ...frame, isCollecting: false }, isPlaced: false });
      return;
    }
    this.#walker.block(body, frame);
    for (const block of frame.blocks ?? []) {
      if (block.name !== name || block.isPlaced) continue;
      block.isPlaced = true;
      this.#walker.block(block.body, block.frame);
    }
  }

  partial({ name: helper, args, at }: Call, shapes: readonly Shape[], frame: Frame): void {
    const all = args.map((arg, index) => ({ ...arg, shape: shapes[index] ?? nil }));
    const [script, model, more] = all.filter(({ name }) => name === undefined);
    const alias = helper === 'partialLoop' ? all.find(({ name }) => name === 'as') : undefined;
    const named = all.filter((it) => it.name !== undefined && it !== alias);
    const given = new Variables();
    let fields = model?.shape ?? nil;
    if (helper === 'partialLoop' && model) {
      const isPaginator = namesOf(fields).includes('pagesInRange');
      fields = this.#itemOf(model.value, (isPaginator && memberOf(fields, 'items')) || fields, at, frame, true);
      given.merge(Variables.of({ partialCounter: number, partialTotalCount: number }));
    }
    const as = literalOf(alias?.value);
    if (as) given.add(as, fields);
    // A model that can only be nil is an empty list's item, or follows from another fault.
    else given.addFields(alias || (model && fields.length === 0) ? unknown : fields);
    if (more) given.addFields(more.shape);
    for (const { name = '', shape } of named) given.shapes.set(name, shape);
    this.#follow(
      { kind: 'render', name: script?.value, at, given, named: [...namesIn(named), ...(as ? [as] : [])] },
      frame,
    );
  }

  /** With `takesValues`, an object gives its values, and otherwise its pairs. */
  #itemOf(value: OutlineValue, collection: Shape, at: number, frame: Frame, takesValues = false): Shape {
    const isObject = collection.some((it) => it.kind === 'object');
    const item =
      takesValues && isObject ? unknown : loopItemOf(collection, isObject && !namesOf(collection).includes('items'));
    this.#walker.values.judge(
      frame,
      startOf(value, at),
      'loop',
      collection,
      !item && whyNoLoop(collection, labelOf(value)),
    );
    return union(item ?? nil);
  }

  #follow({ kind, name, at, given, named }: Use, parent: Frame): void {
    const { catalog, globals, routes } = this.#setting;
    const written = literalOf(name);
    const template =
      written === undefined ? undefined : catalog.find(written, parent.module, parent.template, kind === 'layout');
    const isIsolated = kind === 'render';
    if (!template) {
      if (written === undefined) for (const passed of given.shapes.keys()) this.looseNames.add(passed);
      // What is included can assign variables. One that is missing has a finding, and must not hide the others.
      if (!isIsolated && written === undefined) parent.scope.isOpen = true;
      return;
    }
    routes.link(parent.template, template);
    const has = (variable: string): boolean =>
      isIsolated
        ? globals.isOpen || globals.shapes.has(variable)
        : parent.scope.isOpen || !!parent.scope.find(variable);
    const faults = applyParams(template, given, named, has);
    for (const fault of faults) this.#walker.values.judge(parent, at, fault, nil, fault);
    if (this.#isTooDeep(template, parent)) return;

    const caller = { template: parent.template, at, names: named, isIsolated };
    const frame = { template, module: parent.module, isShared: true, caller, parent };
    if (!isIsolated) {
      const { scope, blocks } = parent;
      return scope.within(given.shapes, () => this.enter({ ...frame, scope, blocks }));
    }
    const key = this.#keyOf(template, parent.module, given);
    if (this.#done.has(key)) return;
    this.#done.add(key);
    this.enter({ ...frame, scope: new Scope(given, globals) });
  }

  /** A partial that renders itself is walked twice, as the second round can have other arguments. */
  #isTooDeep(template: TemplateFact, parent: Frame): boolean {
    let rounds = 0;
    for (let frame: Frame | undefined = parent; frame; frame = frame.parent) if (frame.template === template) rounds++;
    return rounds > 1;
  }

  #keyOf({ file }: TemplateFact, module: string, { shapes, isOpen }: Variables): string {
    const idOf = (it: Variant): number => this.#ids.get(it) ?? this.#ids.set(it, this.#ids.size).size - 1;
    return JSON.stringify([file, module, isOpen, [...shapes].map(([name, shape]) => [name, shape.map(idOf)])]);
  }
}
