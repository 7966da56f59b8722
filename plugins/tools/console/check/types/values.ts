import type { Outline, OutlineValue } from '../../../../../views/index.js';
import { filterResult, propertyFilters, textFilters } from './filters.js';
import { anyMemberOf, memberOf, namesOf, whyNoMember } from './members.js';
import type { Frame } from './scope.js';
import * as shapes from './shapes.js';
import type { Shape } from './shapes.js';
import { unknownVariable } from './unknown-variable.js';
import { literalOf } from './usage.js';
import type { Verdicts } from './verdicts.js';

type Path = Extract<OutlineValue, { kind: 'path' }>;
export type Call = Extract<OutlineValue, { args: unknown }>;

/** What values need from the walk around them. */
interface Walk {
  readonly verdicts: Verdicts;
  walk(outline: Outline, frame: Frame): void;
  /** Follows a helper's call, and gives its result. */
  helper(call: Call, args: readonly Shape[], frame: Frame): Shape;
  /** Whether a template that is chosen at run time is given a variable of this name. */
  isLoose(name: string): boolean;
}

const keyOf = (key: OutlineValue): string | undefined => (key.kind === 'literal' ? String(key.value) : undefined);

/** Names a value in a message: by its path, or by the first `length` keys of it. */
export function labelOf(value: OutlineValue, length = Infinity): string {
  if (value.kind !== 'path' || value.start) return 'the value';
  const spell = (key = '…', at: number): string => (/^[\d…-]/.test(key) ? `[${key}]` : at === 0 ? key : `.${key}`);
  return `"${value.keys
    .slice(0, length)
    .map(({ key }, at) => spell(keyOf(key), at))
    .join('')}"`;
}

/** Where a value starts. */
export function startOf(value: OutlineValue, fallback: number): number {
  if (value.kind === 'path') return value.keys[0]?.at ?? fallback;
  return 'args' in value && value.args[0] ? startOf(value.args[0].value, value.at) : fallback;
}

/** Works out the shapes of values, and judges each variable and property that they read. */
export class Values {
  readonly #walk: Walk;

  constructor(walk: Walk) {
    this.#walk = walk;
  }

  shapeOf(value: OutlineValue, frame: Frame): Shape {
    if (value.kind === 'literal') {
      if (typeof value.value === 'string') return shapes.text;
      return value.value === null ? shapes.nil : typeof value.value === 'number' ? shapes.number : shapes.boolean;
    }
    if (value.kind === 'path') return this.#path(value, frame);
    if ('args' in value) return this.#call(value, frame);
    for (const operand of value.operands) this.shapeOf(operand, frame);
    return value.kind === 'range' ? shapes.listOf(shapes.number) : shapes.unknown;
  }

  /** Records whether a place is right. A value that can only be nil says nothing either way. */
  judge(frame: Frame, at: number, subject: string, shape: Shape, fault: string | false): void {
    const { template, caller } = frame;
    if (fault) this.#walk.verdicts.fail({ template, at, caller, message: fault }, subject);
    else if (shape.length > 0) this.#walk.verdicts.pass({ template, at }, subject);
  }

  /** Judges a value that becomes text. */
  printed(value: OutlineValue, shape: Shape, at: number, frame: Frame): void {
    const fault = (): string => {
      const names = namesOf(shape).slice(0, 8).join(', ');
      const isList = shape[0]?.kind === 'list';
      const remedy = isList ? 'Loop over it' : `Print one of its properties${names && ` (${names})`}`;
      const kind = shapes.describe(shape).replace(/list$/, 'list of objects');
      return `${labelOf(value)} is ${kind}, which has no text to print. ${remedy}, or use "| json".`;
    };
    this.judge(frame, startOf(value, at), `print ${at}`, shape, shapes.isUnprintable(shape) && fault());
  }

  #path(path: Path, frame: Frame): Shape {
    let shape = path.start && this.shapeOf(path.start, frame);
    for (const [index, { key, at }] of path.keys.entries()) {
      const name = keyOf(key);
      if (name === undefined) {
        this.shapeOf(key, frame);
        shape = shape ? anyMemberOf(shape) : shapes.unknown;
      } else if (shape) shape = this.#member(shape, name, at, () => labelOf(path, index), frame);
      else shape = this.#variable(name, at, path.keys.length > 1, frame);
    }
    return shape ?? shapes.unknown;
  }

  #variable(name: string, at: number, hasMembers: boolean, frame: Frame): Shape {
    const { template, scope } = frame;
    const { verdicts } = this.#walk;
    const found = scope.find(name);
    if (found || scope.isOpen || (frame.isShared && this.#walk.isLoose(name))) {
      verdicts.pass({ template, at }, `variable ${name}`);
      return found ?? shapes.unknown;
    }
    const fault = unknownVariable(frame, name, at, hasMembers);
    if (fault) verdicts.fail(fault, `variable ${name}`);
    return shapes.nil;
  }

  /** After a fault the value is nil, so that one mistake gives one finding. */
  #member(owner: Shape, name: string, at: number, label: () => string, frame: Frame): Shape {
    const member = memberOf(owner, name);
    this.judge(frame, at, `member ${name}`, owner, !member && whyNoMember(owner, name, label()));
    return member ?? shapes.nil;
  }

  #call(call: Call, frame: Frame): Shape {
    const args = call.args.map(({ value }) => this.shapeOf(value, frame));
    if (call.body) this.#walk.walk(call.body, frame);
    if (call.kind === 'helper') return this.#walk.helper(call, args, frame);
    const [[input, second], [inputShape = shapes.nil]] = [call.args, args];
    const isJoin = /^(join|array_to_sentence_string)$/.test(call.name);
    if (input && textFilters.has(call.name))
      this.printed(input.value, isJoin ? shapes.listOf(shapes.itemsOf(inputShape)) : inputShape, call.at, frame);
    let property = shapes.unknown;
    const path = propertyFilters.has(call.name) && !second?.name ? literalOf(second?.value) : undefined;
    if (input && path && /^[\w.]+$/.test(path)) {
      const at = Math.max(call.at, frame.template.text.indexOf(path, call.at + call.name.length));
      property = shapes.itemsOf(inputShape);
      for (const name of path.split('.'))
        property = this.#member(property, name, at, () => `an item of ${labelOf(input.value)}`, frame);
    }
    return filterResult(call.name, args, property);
  }
}
