import type { Outline, OutlineStep } from '../../../../../views/index.js';
import type { TemplateFact } from '../facts.js';
import { Inclusions, type InclusionSetting } from './inclusions.js';
import { counters, loopItemOf, takesPairs, whyNoLoop } from './loops.js';
import { type Frame, Scope } from './scope.js';
import { nil, objectOf, type Shape, text, unknown } from './shapes.js';
import { usageOf } from './usage.js';
import { type Call, labelOf, startOf, Values } from './values.js';
import type { Variables } from './variables.js';
import { Verdicts } from './verdicts.js';

interface Setting extends InclusionSetting {
  /** The outputs that print as JSON, each as `file:offset`. */
  readonly jsonOutputs: ReadonlySet<string>;
  /** A view helper's result, and whether the helper is the application's own. */
  helperOf(name: string): { result: Shape; isOwn: boolean };
}

const block = new Map([['block', objectOf({ super: text })]]);

/** Walks templates with shapes in place of values. */
export class Walker {
  readonly verdicts = new Verdicts();
  readonly values = new Values(this);
  readonly #setting: Setting;
  readonly #inclusions: Inclusions;

  constructor(setting: Setting) {
    this.#setting = setting;
    this.#inclusions = new Inclusions(this, setting);
  }

  /** Walks a template that code renders. */
  start(template: TemplateFact, module: string, variables: Variables, isShared: boolean): void {
    const scope = new Scope(variables, this.#setting.globals);
    this.#inclusions.enter({ template, module, scope, isShared });
  }

  hasWalked(template: TemplateFact): boolean {
    return this.#inclusions.walked.has(template);
  }

  isLoose(name: string): boolean {
    return this.#inclusions.looseNames.has(name);
  }

  walk(outline: Outline, frame: Frame): void {
    for (const step of outline) this.#step(step, frame);
  }

  helper(call: Call, args: readonly Shape[], frame: Frame): Shape {
    const { result, isOwn } = this.#setting.helperOf(call.name);
    if (isOwn) return result;
    if (call.name === 'partial' || call.name === 'partialLoop') this.#inclusions.partial(call, args, frame);
    if (call.name === 'url') this.#setting.routes.add(call, frame);
    for (const [index, { name, value }] of call.args.entries()) {
      const becomesText =
        call.name === 'url'
          ? this.#setting.routes.hasVariable(call, name)
          : /^(headTitle|t|baseUrl)$/.test(call.name) && index === 0 && !name;
      if (becomesText) this.values.printed(value, args[index] ?? nil, call.at, frame);
    }
    return result;
  }

  /** Walks a block's body where it is printed. */
  block(body: Outline, frame: Frame): void {
    frame.scope.conditionally(() => frame.scope.within(block, () => this.walk(body, frame)));
  }

  #step(step: OutlineStep, frame: Frame): void {
    const { scope } = frame;
    const assign = (name: string, shape: Shape): void => scope.assign(name, shape, scope.isOpen ? unknown : nil);
    switch (step.kind) {
      case 'print': {
        const shape = this.values.shapeOf(step.value, frame);
        // A helper may be typed for code, and still print in its own way.
        if (step.value.kind !== 'helper' && !this.#setting.jsonOutputs.has(`${frame.template.file}:${step.at}`))
          this.values.printed(step.value, shape, step.at, frame);
        return;
      }
      case 'evaluate':
        return void this.values.shapeOf(step.value, frame);
      case 'assign':
        return assign(step.name, this.values.shapeOf(step.value, frame));
      case 'share':
        return assign(step.name, unknown);
      case 'capture':
        this.walk(step.body, frame);
        return assign(step.name, text);
      case 'branch':
        for (const test of step.tests) this.values.shapeOf(test, frame);
        return scope.conditionally(() => step.bodies.forEach((body) => this.walk(body, frame)));
      case 'loop':
        return this.#loop(step, frame);
      case 'block':
        return this.#inclusions.block(step.name, step.body, frame);
      case 'unknown':
        scope.isOpen = true;
        return;
      default:
        return this.#inclusions.tag(step, frame);
    }
  }

  #loop(step: Extract<OutlineStep, { kind: 'loop' }>, frame: Frame): void {
    const { scope } = frame;
    const collection = this.values.shapeOf(step.value, frame);
    const item = loopItemOf(collection, takesPairs(step, collection));
    const fault = !item && whyNoLoop(collection, labelOf(step.value));
    this.values.judge(frame, startOf(step.value, step.at), 'loop', collection, fault);
    const layer = new Map([
      [step.name, item ?? nil],
      [step.counter, counters[step.counter] ?? unknown],
    ]);
    const once = (): void => scope.conditionally(() => scope.within(layer, () => this.walk(step.body, frame)));
    once();
    // The next round sees what this one assigned. The limit keeps deep nests from doubling the work again and again.
    if (usageOf(step.body).assigns && scope.depth < 12) once();
  }
}
