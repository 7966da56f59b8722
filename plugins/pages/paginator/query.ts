import {
  AliasNode,
  ColumnNode,
  FromNode,
  IdentifierNode,
  LimitNode,
  type OperationNode,
  RawNode,
  ReferenceNode,
  SelectAllNode,
  SelectionNode,
  type SelectQueryBuilder,
  SelectQueryNode,
  ValueNode,
} from 'kysely';
import { ForecourtError } from '../../../kernel/index.js';
import type { ItemSource, PageableQuery } from './source.js';

type Query<Row> = SelectQueryBuilder<unknown, never, Row>;

const named = (node: OperationNode, name: string): AliasNode => AliasNode.create(node, IdentifierNode.create(name));
const isStar = (node: OperationNode): boolean => SelectAllNode.is(ReferenceNode.is(node) ? node.column : node);

function nameOf(node: OperationNode): string | undefined {
  if (AliasNode.is(node)) return IdentifierNode.is(node.alias) ? node.alias.name : undefined;
  const column = ReferenceNode.is(node) ? node.column : node;
  return ColumnNode.is(column) ? column.column.name : undefined;
}

/** MySQL does not allow two columns of one name in a subquery, which a join often selects. */
function withUniqueNames(query: SelectQueryNode): SelectionNode[] {
  const needsAllColumns = query.frontModifiers ?? query.setOperations ?? query.groupBy ?? query.having;
  const seen = new Set<string>();
  return (query.selections ?? []).map((item, at) => {
    const { selection } = item;
    const rename = (node: OperationNode): SelectionNode => SelectionNode.create(named(node, `forecourt_${at}`));
    if (isStar(selection)) return needsAllColumns ? item : rename(ValueNode.createImmediate(1));
    const name = nameOf(selection)?.toLowerCase();
    if (name === undefined) return item;
    if (seen.has(name)) return rename(AliasNode.is(selection) ? selection.node : selection);
    seen.add(name);
    return item;
  });
}

function numberOf(node: OperationNode | undefined, clause: string): number | undefined {
  if (node === undefined) return undefined;
  const value = ValueNode.is(node) ? Number(node.value ?? Infinity) : NaN;
  if (value >= 0) return value === Infinity ? undefined : value;
  const message = `paginate() cannot read the query's own ${clause}. Give ${clause}() a number from 0, or leave it out.`;
  throw new ForecourtError('ARGUMENT_INVALID', message);
}

/** Reads a kysely query's rows a page at a time, within the query's own limit and offset. */
export class QuerySource<Row> implements ItemSource<Row> {
  readonly #query: Query<Row>;
  readonly #offset: number;
  /** The number of rows up to the end of the query's own limit. */
  readonly #end: number;

  constructor(query: PageableQuery<Row>) {
    const { limit, offset, fetch } = query.toOperationNode();
    if (fetch)
      throw new ForecourtError('ARGUMENT_INVALID', 'paginate() cannot page a query with fetch(). Use limit().');
    this.#query = (query as Query<Row>).clearLimit().clearOffset();
    this.#offset = numberOf(offset?.offset, 'offset') ?? 0;
    this.#end = this.#offset + (numberOf(limit?.limit, 'limit') ?? Infinity);
  }

  async count(): Promise<number> {
    const total = await this.#countInSql().catch((error: unknown) => {
      if ((error as { code?: unknown }).code !== 'ER_DUP_FIELDNAME') throw error;
      return this.#countByProbing();
    });
    return Math.max(0, total - this.#offset);
  }

  slice(start: number, length: number): Promise<Row[]> {
    return this.#query
      .limit(length)
      .offset(this.#offset + start)
      .execute();
  }

  /** Counts the whole query as a subquery, which is right whatever it joins, groups or unites. */
  async #countInSql(): Promise<number> {
    const toCount = (node: SelectQueryNode): SelectQueryNode => {
      const rows: SelectQueryNode = {
        ...SelectQueryNode.cloneWithoutOrderBy(node),
        selections: withUniqueNames(node),
        limit: this.#end === Infinity ? undefined : LimitNode.create(ValueNode.create(this.#end)),
      };
      return {
        ...SelectQueryNode.create(),
        selections: [SelectionNode.create(named(RawNode.createWithSql('count(*)'), 'total'))],
        from: FromNode.create([named(rows, 'counted')]),
      };
    };
    const { total } = await this.#query
      .withPlugin({
        transformQuery: ({ node }) => toCount(node as SelectQueryNode),
        transformResult: ({ result }) => Promise.resolve(result),
      })
      .$castTo<{ total: unknown }>()
      .executeTakeFirstOrThrow();
    return Number(total);
  }

  /** For `distinct a.*, b.*` on MySQL, whose columns cannot be renamed: finds the last row by a binary search. */
  async #countByProbing(): Promise<number> {
    const query = this.#query.clearOrderBy().limit(1);
    const hasAtLeast = async (count: number): Promise<boolean> =>
      count <= this.#end && (await query.offset(count - 1).execute()).length > 0;
    let [found, missing] = [0, 1];
    while (await hasAtLeast(missing)) [found, missing] = [missing, missing * 16];
    while (missing - found > 1) {
      const middle = Math.floor((found + missing) / 2);
      if (await hasAtLeast(middle)) found = middle;
      else missing = middle;
    }
    return found;
  }
}
