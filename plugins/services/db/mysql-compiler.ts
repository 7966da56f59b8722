import {
  AliasNode,
  type BinaryOperationNode,
  ColumnNode,
  ColumnUpdateNode,
  type CompiledQuery,
  InsertQueryNode,
  MysqlQueryCompiler,
  type OperationNode,
  OperatorNode,
  PrimitiveValueListNode,
  type QueryId,
  RawNode,
  ReferenceNode,
  type RootOperationNode,
  TableNode,
  TupleNode,
  UpdateQueryNode,
  ValueListNode,
  ValueNode,
  ValuesNode,
} from 'kysely';
import { isPlainObject } from '../../../helpers/index.js';
import { unsupportedValue } from './errors.js';
import { isFromJsonColumn } from './portable-values.js';

/** A parameter that is ISO text with a zone, such as a date from JSON, and the column that it is written to. */
export interface ZonedText {
  index: number;
  column: string;
}

/** A compiled insert or update, with what the connection needs to write ISO text to date columns. */
export type MysqlQuery = CompiledQuery & { zoned?: { table: string[]; parameters: ZonedText[] } };

const zonedIso = /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;
const matching = ['=', '<=>', 'in'];
const excluding = ['!=', '<>', 'not in'];

function toText(value: unknown): unknown {
  if (typeof value === 'boolean') return String(Number(value));
  return typeof value === 'number' || typeof value === 'bigint' ? String(value) : value;
}

/** Returns the operand with its numbers and booleans as text, or the same node if it has none. */
function asText(node: OperationNode): OperationNode {
  if (ValueNode.is(node))
    return node.immediate || toText(node.value) === node.value ? node : ValueNode.create(toText(node.value));
  const isPrimitive = PrimitiveValueListNode.is(node);
  if (!isPrimitive && !ValueListNode.is(node) && !TupleNode.is(node)) return node;
  const values = isPrimitive ? node.values.map(toText) : node.values.map(asText);
  const changed = { ...node, values };
  return values.every((value, index) => value === node.values[index]) ? node : changed;
}

function tableOf(root: OperationNode): string[] | undefined {
  const target = InsertQueryNode.is(root) ? root.into : UpdateQueryNode.is(root) ? root.table : undefined;
  const node = target && AliasNode.is(target) ? target.node : target;
  if (!node || !TableNode.is(node)) return undefined;
  const { schema, identifier } = node.table;
  return schema ? [schema.name, identifier.name] : [identifier.name];
}

/** Compiles queries so that a value from a JSON body cannot change their meaning. */
export class MysqlCompiler extends MysqlQueryCompiler {
  #zoned: ZonedText[] = [];
  #listStart = 0;

  override compileQuery(node: RootOperationNode, queryId: QueryId): MysqlQuery {
    this.#zoned = [];
    const query = super.compileQuery(node, queryId);
    const table = this.#zoned.length > 0 && tableOf(node);
    return table ? { ...query, zoned: { table, parameters: this.#zoned } } : query;
  }

  /**
   * MySQL compares text with a number as numbers, so `token = 0` matches nearly every row. `token = '0'` is right for
   * every type of column, but an index on a BIT column misreads it. So the text decides, inside `(…) = 1` where no index
   * sees it, and the original comparison follows for the index to use.
   */
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { leftOperand, operator, rightOperand } = node;
    const name = OperatorNode.is(operator) ? operator.operator : '';
    const text = matching.includes(name) || excluding.includes(name) ? asText(rightOperand) : rightOperand;
    if (text === rightOperand) return super.visitBinaryOperation(node);
    const isColumn = ReferenceNode.is(leftOperand) || TupleNode.is(leftOperand);
    this.append('((');
    const start = this.getSql().length;
    this.visitNode(leftOperand);
    // A JSON value has a type of its own, and the number 1 is not the text "1".
    const left = isColumn ? '' : this.getSql().slice(start);
    const isJson = /->(?!>)|json_extract/i.test(left) && !/json_unquote/i.test(left);
    this.append(` ${name} `);
    this.visitNode(isJson ? rightOperand : text);
    this.append(') = 1');
    if (isColumn && matching.includes(name)) {
      this.append(' and ');
      super.visitBinaryOperation(node);
    }
    this.append(')');
  }

  protected override visitPrimitiveValueList(node: PrimitiveValueListNode): void {
    this.#listStart = this.numParameters;
    super.visitPrimitiveValueList(node);
  }

  protected override appendValue(value: unknown): void {
    if (isFromJsonColumn(value)) return super.appendValue(JSON.stringify(value));
    // mysql2 would spread these into several values. Hand-written SQL may rely on that.
    if (Array.isArray(value) || isPlainObject(value)) {
      const parent = this.nodeStack.at(-2);
      if (!parent || !RawNode.is(parent)) throw unsupportedValue(value);
    }
    const column = typeof value === 'string' && zonedIso.test(value) && this.#targetColumn();
    if (column) this.#zoned.push({ index: this.numParameters, column });
    super.appendValue(value);
  }

  /** The column that the current value is written to, if it is written as it is. */
  #targetColumn(): string | undefined {
    const [root] = this.nodeStack;
    const [node, parent, grandparent] = this.nodeStack.toReversed();
    if (!root || !node || !parent) return undefined;
    if (ColumnUpdateNode.is(parent)) {
      const column = ReferenceNode.is(parent.column) ? parent.column.column : parent.column;
      return ColumnNode.is(column) ? column.column.name : undefined;
    }
    if (!InsertQueryNode.is(root)) return undefined;
    if (ValuesNode.is(parent)) return root.columns?.[this.numParameters - this.#listStart]?.column.name;
    const isInRow = ValueListNode.is(parent) && grandparent && ValuesNode.is(grandparent);
    return isInRow ? root.columns?.[parent.values.indexOf(node)]?.column.name : undefined;
  }
}
