import type { SelectQueryNode } from 'kysely';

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
