import { createHash } from 'node:crypto';
import { ForecourtError } from '../../../../kernel/index.js';

/** A node of the tree that HTML, JSON and text are all compared as. */
export interface Part {
  /** A tag, or a kind such as `#text`. Only parts with the same name can be versions of each other. */
  readonly name: string;
  /** The content of a leaf. */
  readonly value?: string;
  /** Children in no order: attributes, or the members of a JSON object. */
  readonly members: ReadonlyMap<string, Part>;
  /** Children in order. */
  readonly items: readonly Part[];
  /** The same for parts with the same content. */
  readonly hash: string;
  /** Why a difference in this part does not count. */
  readonly ignoredAs?: string;
  /** The attribute's name, if the part is one. */
  readonly attribute?: string;
  /** Says where the part is, in the form that `--ignore` takes. */
  place(): string;
  /** Prints the part for a diff. */
  source(): string;
}

type Fields = Omit<Part, 'hash' | 'members' | 'items'> & Partial<Pick<Part, 'members' | 'items'>>;

const noMembers: ReadonlyMap<string, Part> = new Map();
const maxDepth = 1000;

/** The name of white space between two inline parts. */
export const space = '#space';

export function membersKey(members: Part['members']): string {
  return JSON.stringify([...members.keys()].sort().map((key) => [key, members.get(key)?.hash]));
}

export function createPart(fields: Fields): Part {
  const { name, value, members = noMembers, items = [] } = fields;
  const content = JSON.stringify([name, value, membersKey(members), items.map(({ hash }) => hash)]);
  return { ...fields, members, items, hash: createHash('sha256').update(content).digest('base64') };
}

export function checkDepth(depth: number): void {
  if (depth <= maxDepth) return;
  const message = `The page is nested over ${maxDepth} levels deep. Close its tags, or leave it out with --exclude.`;
  throw new ForecourtError('COMPARE_UNREADABLE', message);
}
