import { parseDate, spellDateTime } from './dates.js';
import { compile } from './patterns.js';
import type { Plan } from './plan.js';
import type { Shape } from './shape.js';
import { isBlank, isContainer, isScalar, itemsOf, maxRows, memberOf, toBoolean } from './values.js';

/** Stands for a key that the schema's input leaves out. */
const absent = Symbol('absent');
/** The most controls that the rows of all lists may hold, since a small body can ask for many rows in many lists. */
const maxListedFields = 20_000;

const decimalNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** The name of a member or an item, as in HTML: `crew[0][name]`. */
export const nameOf = (parent: string, key: string | number): string => (parent ? `${parent}[${key}]` : String(key));

/** Converts text to the schema's type. Text that does not convert is kept, so that the schema's own message shows. */
function convert({ shape, control }: Plan, text: string): unknown {
  const allowed = shape.allowed?.find((value) => String(value) === text);
  if (allowed !== undefined) return allowed;
  const trimmed = text.trim();
  switch (shape.kind) {
    case 'number':
    case 'integer':
      return decimalNumber.test(trimmed) && Number.isFinite(Number(trimmed)) ? Number(trimmed) : text;
    case 'bigint':
      return /^[+-]?\d{1,1000}$/.test(trimmed) ? BigInt(trimmed) : text;
    case 'boolean':
      return toBoolean(text) ?? text;
    case 'date':
      return parseDate(trimmed) ?? text;
    default:
      if (shape.rules.format === 'date-time') return spellDateTime(text, compile(shape.rules.pattern));
      // A browser counts a line break as one character, and sends two.
      return control === 'decimal' ? trimmed : text.replace(/\r\n?/g, '\n');
  }
}

/** Turns one request's input into what the schema expects. Only the form's own fields are copied. */
export class Reader {
  /** The messages for fields whose input the schema never sees. */
  readonly faults = new Map<string, string>();
  /** The names of required fields that were left blank. */
  readonly blanks = new Set<string>();
  /** What the schema gets for each field that was filled in, and what it expects there. */
  readonly filled = new Map<string, { shape: Shape; value: unknown }>();
  /** The passwords that were sent, which no message may quote. */
  readonly passwords: string[] = [];
  readonly #isJson: boolean;
  #listed = 0;

  constructor(isJson: boolean) {
    this.#isJson = isJson;
  }

  /** Whether the input had more rows than can be shown again. */
  get isTooLarge(): boolean {
    return this.#listed > maxListedFields;
  }

  /** Reads the members of the form or of a group. */
  members(plan: Plan, sent: unknown, name = ''): Record<string, unknown> {
    const entries = [...(plan.members ?? [])].map(([key, member]): [string, unknown] => [
      key,
      this.#read(member, memberOf(sent, key), nameOf(name, key)),
    ]);
    return Object.fromEntries(entries.filter(([, value]) => value !== absent));
  }

  #read(plan: Plan, sent: unknown, name: string): unknown {
    if (this.#isJson && sent === null) return null;
    if (this.#isJson ? sent === undefined : isBlank(plan, sent)) return this.#blank(plan, sent, name);
    // A Koa body parser makes a list of a checkbox and the hidden field before it.
    if (!this.#isJson && plan.shape.kind === 'boolean' && Array.isArray(sent))
      return this.#single(plan, sent.at(-1), name);
    if (plan.item) return this.#list(plan.item, sent, name);
    if (!plan.members) return this.#single(plan, sent, name);
    return isContainer(sent) && !Array.isArray(sent) ? this.members(plan, sent, name) : this.#refuse(name);
  }

  #blank(plan: Plan, sent: unknown, name: string): unknown {
    const { optional, nullable, kind } = plan.shape;
    if (this.#isJson && optional) return absent;
    // A browser sends nothing for an unticked box, or for a list with no choice.
    const isEmptyList = plan.item !== undefined && !(plan.control === 'file' && optional);
    if (plan.control === 'checkbox' || isEmptyList) {
      this.blanks.add(name);
      return isEmptyList ? [] : false;
    }
    // A password or a file is never shown, so a blank one does not ask to clear the column.
    if (optional && (sent === undefined || plan.control === 'password' || plan.control === 'file')) return absent;
    if (nullable) return null;
    if (optional) return absent;
    if (plan.members) return this.members(plan, undefined, name);
    this.blanks.add(name);
    if (plan.choices && !plan.shape.allowed && kind === 'text' && !plan.choices.some(({ value }) => value === '')) {
      this.faults.set(name, 'Choose one of the options.');
    }
    // The key stays, because valibot has another message for a missing key than for the field.
    return kind === 'text' ? '' : undefined;
  }

  #list(item: Plan, sent: unknown, name: string): unknown {
    if (this.#isJson && !Array.isArray(sent)) return this.#refuse(name);
    const items = itemsOf(sent).filter((it) => this.#isJson || !isBlank(item, it));
    this.#listed += Math.min(items.length, maxRows) * (item.members?.size ?? 1);
    if (items.length > maxRows || this.isTooLarge) return this.#refuse(name, 'This list is too long.');
    return items.map((it, at) => this.#read(item, it, nameOf(name, at)));
  }

  #single(plan: Plan, sent: unknown, name: string): unknown {
    const { kind, allowed } = plan.shape;
    if (kind === 'file') return sent instanceof Blob ? sent : this.#refuse(name, 'Choose a file.');
    // PostgreSQL cannot store a NUL.
    if (!isScalar(sent) || String(sent).includes('\0')) return this.#refuse(name);
    const text = String(sent);
    if (plan.control === 'password') this.passwords.push(text);
    const choice = kind === 'boolean' ? String(toBoolean(text)) : text;
    const isOffered = plan.choices?.some(({ value }) => value === choice) ?? true;
    // A value outside an enum is left to the schema, which has the user's message for it.
    if (!isOffered && (!allowed || allowed.some((value) => String(value) === choice))) {
      return this.#refuse(name, 'Choose one of the options.');
    }
    const isBigInt = kind === 'bigint' && (typeof sent === 'string' || Number.isSafeInteger(sent));
    const value = !this.#isJson || kind === 'date' || isBigInt ? convert(plan, text) : sent;
    this.filled.set(name, { shape: plan.shape, value });
    return value;
  }

  #refuse(name: string, message = 'Enter a valid value.'): undefined {
    this.faults.set(name, message);
    return undefined;
  }
}
