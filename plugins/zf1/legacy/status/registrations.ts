import { type GlobalGuards, hookOf } from './guards.js';
import type { PhpApplication } from './php-application.js';
import { runningMethods, sameName } from './php-classes.js';
import type { Place } from './php-source.js';
import { alternativesOf, classOf, entriesOf, Instance, optionOf, textOf, type Value } from './php-values.js';
import type { Call } from './trace-listener.js';
import { isZendClass } from './zend-classes.js';

/** A plugin of the front controller, or an action helper. */
export interface Registration {
  readonly kind: 'plugin' | 'helper';
  readonly instance: Instance;
  /** Where it is registered. */
  readonly at: Place;
  /** Its class, or for an anonymous class the code that registers it. */
  readonly id: string;
  readonly isListed?: boolean;
}

const helperPrefix = 'Zend_Controller_Action_Helper';
const hookNames = {
  plugin: [
    'routeStartup',
    'routeShutdown',
    'dispatchLoopStartup',
    'preDispatch',
    'postDispatch',
    'dispatchLoopShutdown',
  ],
  helper: ['init', 'preDispatch', 'postDispatch'],
};

/** Collects the plugins and action helpers that the config and the start-up code register. */
export class Registrations {
  readonly all: Registration[] = [];
  readonly #helperPrefixes: string[];
  readonly #php: PhpApplication;
  readonly #guards: GlobalGuards;

  constructor(php: PhpApplication, guards: GlobalGuards) {
    this.#php = php;
    this.#guards = guards;
    const paths = entriesOf(php.setting('resources.frontController.actionHelperPaths'));
    this.#helperPrefixes = [helperPrefix, ...paths.map(([prefix]) => prefix)];
  }

  /** Reads the config below a key: `resources`, or a module's `NAME.resources`. */
  readConfig(resources: string): void {
    const key = `${resources}.frontController.plugins`;
    const isListed = resources === 'resources';
    for (const [slot, entry] of entriesOf(this.#php.setting(key))) {
      const id = textOf(optionOf(entry, 'class') ?? entry);
      const at = this.#php.placeOfSetting(slot ? `${key}.${slot}` : key);
      if (id) this.all.push({ kind: 'plugin', instance: new Instance(id, [], at), at, id, isListed });
    }
    this.#addLayoutClasses(this.#php.setting(`${resources}.layout`), this.#php.placeOfSetting(`${resources}.layout`));
  }

  /** Hears a call, and returns its result if that is a helper or the stack of helpers. */
  call(call: Call): Value {
    const { name, receiver, args } = call;
    const [first, second] = args;
    const className = classOf(receiver);
    const isBroker = /HelperBroker$/i.test(className);
    if (name === 'getstatichelper') return this.#loadHelper(first, call);
    if (name === 'getstack' && isBroker)
      return new Instance('Zend_Controller_Action_HelperBroker_PriorityStack', [], call);

    if (name === 'registerplugin') this.#add('plugin', first, call);
    else if (name === 'addhelper' && (isBroker || !className)) this.#add('helper', first, call);
    else if (/^(push|offsetset)$/.test(name) && /_PriorityStack$/.test(className))
      this.#add('helper', args.at(-1), call);
    else if (name === 'addprefix' && isBroker) this.#helperPrefixes.push(textOf(first) ?? '');
    else if (name === 'addpath' && isBroker) {
      this.#helperPrefixes.push(textOf(second) ?? helperPrefix);
      this.#php.addClassFolder(textOf(first));
    } else if (name === 'startmvc') this.#addLayoutClasses(first, call);
    else if (name === 'setdispatcher' && first instanceof Instance) this.#addDispatcher(first, call);
    return undefined;
  }

  /** Counts a registration as a guard if it has a hook, cannot be read, or is one that the boot demands. */
  addGuard({ kind, instance, at: { file, line }, id, isListed }: Registration): void {
    if (isZendClass(id)) return;
    const lineage = this.#php.classes.lineageOfObject(instance);
    const hooks = hookNames[kind].flatMap((name) => runningMethods(lineage, name)).map(hookOf);
    const [unread] = lineage.unread;
    const reason =
      unread && (unread.name === id ? unread.reason : `inherits from ${unread.name}, which ${unread.reason}`);
    if (hooks.length > 0 || reason || isListed) this.#guards.add({ id, kind, file, line, hooks, reason, isListed });
  }

  #addLayoutClasses(options: Value, at: Place): void {
    for (const kind of ['plugin', 'helper'] as const) {
      const id = textOf(optionOf(options, `${kind}Class`));
      if (id) this.all.push({ kind, instance: new Instance(id, [], at), at, id });
    }
  }

  /** A dispatcher has no hooks to read: all of it runs around every action. */
  #addDispatcher(dispatcher: Instance, at: Place): void {
    const { classes } = this.#php.classes.lineageOfObject(dispatcher);
    // Other libraries have a `setDispatcher` too, for events.
    if (classes.some(({ parent = '' }) => /^Zend_Controller_Dispatcher_/i.test(parent)))
      this.#guards.addUnknown(dispatcher.className || this.#php.idOfFile(at.file), at, "replaces ZF1's dispatcher");
  }

  #add(kind: Registration['kind'], value: Value, call: Call): void {
    const { within } = call;
    const caller = within?.owner.name ? `${within.owner.name}::${within.name}` : this.#php.idOfFile(call.file);
    // PHP cannot register null, so a value that is only null was set by code that was not followed.
    const instances = value === null ? [undefined] : alternativesOf(value).filter((it) => it !== null);
    for (const instance of instances) {
      if (instance instanceof Instance) this.all.push({ kind, instance, at: call, id: instance.className || caller });
      else this.#guards.addUnknown(caller, call, `registers a ${kind} whose class is known only at run time`);
    }
  }

  /** Asking the broker for a helper also registers its hooks. */
  #loadHelper(name: Value, call: Call): Value {
    const helper = typeof name === 'string' ? this.#helperNamed(name, call) : undefined;
    this.#add('helper', helper, call);
    return helper;
  }

  #helperNamed(name: string, at: Place): Instance {
    // The layout registers its helper itself, from outside the broker's folders.
    const usual = sameName(name, 'layout') ? 'Zend_Layout_Controller_Action_Helper_Layout' : `${helperPrefix}_${name}`;
    return this.#php.findPrefixed(this.#helperPrefixes, name, at) ?? new Instance(usual, [], at);
  }
}
