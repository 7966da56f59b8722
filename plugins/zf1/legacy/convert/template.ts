import { Conversion, type ConvertOptions, type UnportedPiece } from './conversion.js';
import { withoutExits } from './exits.js';
import { conditionOf, valueOf } from './expressions.js';
import { Source } from './source.js';
import { writeStatements } from './statements.js';
import { contains, type Node } from './syntax.js';

/** The outcome of converting one template. */
export interface ConvertedTemplate {
  /** `partial` if the Liquid has `{% unported %}`, and `failed` if there is none. */
  readonly result: 'whole' | 'partial' | 'failed';
  /** The new template. It is empty if the conversion failed. */
  readonly liquid: string;
  /** What a person should read: each unported piece, and all that needs a check. */
  readonly notes: string[];
  /** The pieces that were not converted. */
  readonly unported: UnportedPiece[];
  /** The variables that the action must supply. */
  readonly variables: string[];
  /** The application's own view helpers that it calls. */
  readonly helpers: string[];
  /** The lines of the PHP that print a value without escaping it. */
  readonly unescaped: number[];
}

/** Returns the outcome for a file that cannot be converted at all. */
export function failure(note: string): ConvertedTemplate {
  return { result: 'failed', liquid: '', notes: [note], unported: [], variables: [], helpers: [], unescaped: [] };
}

function parse(text: string, notes: string[]): Source {
  try {
    return new Source(text, { shortTags: true });
  } catch (error) {
    if (!text.includes('<?xml')) throw error;
    // With `<?xml` in its text, and not just in a string, it can only have run with short tags off.
    const source = new Source(text, { shortTags: false });
    if (!source.nodes.some((node) => node.kind === 'inline' && node.value.includes('<?xml'))) throw error;
    notes.push('It has <?xml, so it was read with short tags off.');
    return source;
  }
}

/** Converts the text of a `.phtml` template to Liquid. It runs none of the code. */
export function convertTemplate(php: string, options: ConvertOptions = {}): ConvertedTemplate {
  const notes = php.includes('\r') ? ['Its lines now end in LF.'] : [];
  try {
    const file = new Conversion(parse(php.replace(/\r\n?/g, '\n'), notes), options, {
      valueOf,
      conditionOf,
      writeStatements,
    });
    return convert(file, notes);
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof RangeError) return failure('The PHP is nested too deeply. Split the template.');
    return failure(
      `The PHP cannot be read: ${message.replace(/^Parse Error : /, '')}. Correct it, or port it by hand.`,
    );
  }
}

function convert(file: Conversion, notes: string[]): ConvertedTemplate {
  const { out, source, variables } = file;
  const hasPhp = source.statements.some(({ kind }) => kind !== 'inline') || source.marks.length > 0;
  if (hasPhp || /\{[{%]/.test(source.text)) {
    out.tag('php_rules');
    out.gap('\n');
  }
  // Until Liquid has assigned to a name, it would read the action's variable of that name.
  for (const name of [...variables.uncertain].filter((it) => variables.assigned.has(it))) {
    out.tag(`assign ${variables.nameOf(name)} = nil`);
    out.gap('\n');
  }
  const isReturn = (node: Node): boolean =>
    node.kind === 'return' && !(node.expr && contains(node.expr, ({ kind }) => kind === 'call' || kind === 'print'));
  writeStatements(withoutExits(source.statements, isReturn), file);
  out.catchUp(source.text.length);

  const neverSet = [...variables.read].filter(
    (name) => !variables.assigned.has(name) && !/^(_[A-Z]+|GLOBALS)$/.test(name),
  );
  const unescaped = [...file.unescaped].sort((a, b) => a - b);
  const needed = [...new Set([...variables.ofView, ...neverSet.map((name) => variables.nameOf(name))])].sort();
  const helpers = [...file.helpers].sort();
  const listed = (start: string, items: readonly unknown[]): string[] =>
    items.length > 0 ? [`${start}: ${items.join(', ')}.`] : [];
  return {
    result: file.unported.length > 0 ? 'partial' : 'whole',
    liquid: out.toString(),
    notes: [
      ...file.unported.map(({ line, reason }) => `Line ${line} is unported: ${reason}`),
      ...listed('Variables to supply', needed),
      ...listed('View helpers to supply', helpers),
      ...listed(
        'Methods now read as properties',
        [...file.methods].map(([from, to]) => `${from}() as .${to}`),
      ),
      ...listed(
        'Never set here, so null in PHP unless an including file set them',
        neverSet.map((name) => `$${name}`),
      ),
      ...listed(`Review the unescaped output on line${unescaped.length > 1 ? 's' : ''}`, unescaped),
      ...file.notes,
      ...notes,
    ],
    unported: file.unported,
    variables: needed,
    helpers,
    unescaped,
  };
}
