import type { Emitter, ForTag, TablerowTag } from 'liquidjs';
import { blankVariables } from '../../engine.js';
import type { ViewContext } from '../context.js';
import { run, type Work } from './eventual.js';
import { compileHashAsObject, compileToken } from './expressions.js';
import { Forloop, itemsOf, Tablerowloop } from './forloop.js';
import type { TagCompiler } from './steps.js';

/** They are whatever the template gave, and JavaScript's own conversions apply, as they do in liquidjs. */
interface Modifiers {
  offset?: number;
  limit?: number;
  reversed?: unknown;
  cols?: number;
}

function chosen(all: unknown[], { offset, limit, reversed }: Modifiers): unknown[] {
  let items = offset === undefined ? all : all.slice(Math.max(offset, 0));
  if (limit !== undefined) items = items.slice(0, Math.max(Number(limit) + Math.min(Number(offset) || 0, 0), 0));
  return reversed === undefined ? items : [...items].reverse();
}

function scopeWith(name: string, value: unknown): Record<string, unknown> {
  const scope = blankVariables();
  scope[name] = value;
  return scope;
}

export const forTag: TagCompiler<ForTag> = (tag, { block, liquid }) => {
  const { variable } = tag;
  const [collection, body, otherwise] = [
    compileToken(tag.collection, liquid),
    block(tag.templates),
    block(tag.elseTemplates),
  ];
  const modifiersOf = Object.keys(tag.hash.hash).length > 0 && compileHashAsObject(tag.hash, liquid);
  const name = `${variable}-${tag.collection.getText()}`;
  const placeKey = `continue-${name}`;

  function* loop(context: ViewContext, out: Emitter): Work {
    let items = itemsOf(yield collection(context));
    let modifiers: Modifiers = {};
    if (modifiersOf) {
      // `offset: continue` reads this as a variable.
      context.push(scopeWith('continue', context.getRegister(placeKey, {})));
      modifiers = (yield modifiersOf(context)) as Modifiers;
      context.pop();
      items = chosen(items, modifiers);
    }
    context.setRegister(placeKey, (modifiers.offset || 0) + items.length);
    if (items.length === 0) return void (yield otherwise(context, out));

    const running = context.getRegister<unknown[]>('forloops', []);
    const scope = scopeWith('forloop', new Forloop(items.length, name, running.at(-1)));
    context.push(scope);
    running.push(scope.forloop);
    try {
      for (let at = 0; at < items.length; at++) {
        scope[variable] = items[at];
        context.continueCalled = context.breakCalled = false;
        const pending = body(context, out);
        if (pending) yield pending;
        if (context.breakCalled) break;
        (scope.forloop as Forloop).next();
      }
    } finally {
      context.continueCalled = context.breakCalled = false;
      running.pop();
      context.pop();
    }
  }
  return (context, out) => run(loop(context, out));
};

export const tablerowTag: TagCompiler<TablerowTag> = (tag, { block, liquid }) => {
  const [collection, modifiersOf, body] = [
    compileToken(tag.collection, liquid),
    compileHashAsObject(tag.args, liquid),
    block(tag.templates),
  ];

  function* table(context: ViewContext, out: Emitter): Work {
    const all = itemsOf(yield collection(context));
    const { offset, limit, cols } = (yield modifiersOf(context)) as Modifiers;
    const items = all.slice(
      Math.max(offset || 0, 0),
      limit === undefined ? all.length : Math.max((offset || 0) + limit, 0),
    );
    const loop = new Tablerowloop(items.length, `${tag.variable}-${tag.collection.getText()}`, cols || items.length);
    const scope = scopeWith('tablerowloop', loop);
    context.push(scope);
    try {
      for (const item of items) {
        scope[tag.variable] = item;
        if (loop.col0() === 0) out.write(`${loop.row() === 1 ? '' : '</tr>'}<tr class="row${loop.row()}">`);
        out.write(`<td class="col${loop.col()}">`);
        context.continueCalled = context.breakCalled = false;
        yield body(context, out);
        out.write('</td>');
        if (context.breakCalled) break;
        loop.next();
      }
      if (items.length > 0) out.write('</tr>');
    } finally {
      context.continueCalled = context.breakCalled = false;
      context.pop();
    }
  }
  return (context, out) => run(table(context, out));
};
