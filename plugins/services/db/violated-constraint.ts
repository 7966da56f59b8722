type Constraint = 'unique' | 'foreignKey';

/** The error codes of PostgreSQL and MySQL. */
const byCode: ReadonlyMap<unknown, Constraint> = new Map([
  ['23505', 'unique'],
  ['23503', 'foreignKey'],
  ['23001', 'foreignKey'],
  ['ER_DUP_ENTRY', 'unique'],
  ['ER_NO_REFERENCED_ROW', 'foreignKey'],
  ['ER_NO_REFERENCED_ROW_2', 'foreignKey'],
  ['ER_ROW_IS_REFERENCED', 'foreignKey'],
  ['ER_ROW_IS_REFERENCED_2', 'foreignKey'],
]);

/**
 * Tells whether a query failed on a unique column or on a foreign key, on any of the three databases. Returns
 * `undefined` for every other error.
 *
 * @example
 * if (violatedConstraint(error) === 'unique') form.addError('name', 'That name is taken.');
 */
export function violatedConstraint(error: unknown): 'unique' | 'foreignKey' | undefined {
  if (!(error instanceof Error)) return undefined;
  // SQLite's codes do not tell `on delete restrict` from a trigger, but its messages do.
  if (error.message.startsWith('UNIQUE constraint failed')) return 'unique';
  if (error.message.startsWith('FOREIGN KEY constraint failed')) return 'foreignKey';
  return byCode.get((error as NodeJS.ErrnoException).code);
}
