import type { SelectQueryNode } from 'kysely';
import { ForecourtError } from '../../../kernel/index.js';

/** A kysely select query that has not been executed. */
export interface PageableQuery<Row> {
  /** Runs the query. */
  execute(): Promise<Row[]>;
  /** Returns the query's syntax tree. */
  toOperationNode(): SelectQueryNode;
}

/** A list that can be counted, and read in parts. */
export interface ItemSource<Item> {
  count(): number | Promise<number>;
  slice(start: number, length: number): Item[] | Promise<Item[]>;
}

export async function sourceOf<Item>(list: readonly Item[] | PageableQuery<Item>): Promise<ItemSource<Item>> {
  if (Array.isArray(list)) {
    const items = list as readonly Item[];
    return { count: () => items.length, slice: (start, length) => items.slice(start, start + length) };
  }
  const query = list as PageableQuery<Item> | undefined;
  if (typeof query?.toOperationNode !== 'function' || query.toOperationNode().kind !== 'SelectQueryNode') {
    const found = list instanceof Promise ? 'a promise' : list === null ? 'null' : `a value of type ${typeof list}`;
    const message = `paginate() got ${found}. Give it an array, or a select query without execute().`;
    throw new ForecourtError('ARGUMENT_INVALID', message);
  }
  // Loaded here, so that an application with no database never loads kysely.
  const { QuerySource } = await import('./query.js');
  return new QuerySource(query);
}
