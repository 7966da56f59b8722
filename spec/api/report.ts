// Writes the public surface as text: what each entry exports, with every declaration that those exports lead to.
// With --check, it fails if spec/api/report.txt is not that text.
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '../..');
const dist = join(root, 'dist');
const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports).filter(([, entry]) => entry.types);
const program = ts.createProgram(
  entries.map(([, { types }]) => join(root, types)),
  { module: ts.ModuleKind.NodeNext, strict: true, types: ['node'] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });
const isOurs = (node) => node.getSourceFile().fileName.startsWith(dist);
const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

const declarations = new Map();
const faults = [];

/** Classes, functions, their members, options, services and the like must say what they are for. */
function checkIsDocumented(statement) {
  const isCallable = ts.isClassDeclaration(statement) || ts.isFunctionDeclaration(statement);
  const declared = statement.declarationList?.declarations ?? (isCallable ? [statement] : []);
  const hasMembers = ts.isClassDeclaration(statement) || ts.isInterfaceDeclaration(statement);
  const members = hasMembers ? statement.members.filter(({ name }) => name && ts.isIdentifier(name)) : [];
  for (const { name } of [...declared, ...members]) {
    if (checker.getSymbolAtLocation(name).getDocumentationComment(checker).length > 0) continue;
    const file = relative(dist, statement.getSourceFile().fileName).replace('.d.ts', '.ts');
    faults.push(
      `${file}: ${members.includes(name.parent) ? `${statement.name.text}.` : ''}${name.text} has no doc comment.`,
    );
  }
}

function reach(symbol) {
  for (const declaration of resolved(symbol).declarations?.filter(isOurs) ?? []) {
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const isTopLevel = statement.parent && (ts.isSourceFile(statement.parent) || ts.isModuleBlock(statement.parent));
    if (!isTopLevel || declarations.has(statement)) continue;
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile());
    declarations.set(statement, text.replace(/^export (declare )?|^declare |^ *#private;\n/gm, ''));
    checkIsDocumented(statement);
    const visit = (node) => {
      if (node.kind === ts.SyntaxKind.AnyKeyword) faults.push(`${symbol.name} has "any" in it.`);
      const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (named) reach(named);
      ts.forEachChild(node, visit);
    };
    visit(statement);
  }
}

const lists = entries.map(([path, { types }]) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(join(root, types))));
  symbols.forEach(reach);
  return `forecourt${path.slice(1)}: ${symbols
    .map(({ name }) => name)
    .sort()
    .join(', ')}`;
});
for (const file of program.getSourceFiles().filter(isOurs)) {
  for (const { messageText } of program.getSemanticDiagnostics(file))
    faults.push(`${relative(root, file.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`);
}

const byFile = new Map();
for (const [node, text] of [...declarations].sort(([a], [b]) => a.pos - b.pos)) {
  const file = relative(dist, node.getSourceFile().fileName).replace(/\.d\.ts$/, '');
  byFile.set(file, [...(byFile.get(file) ?? []), text]);
}
const sections = [...byFile.keys()].sort().map((file) => `// ${file}\n${byFile.get(file).join('\n')}`);
const report = `${[lists.join('\n'), ...sections].join('\n\n')}\n`;

const saved = join(import.meta.dirname, 'report.txt');
if (!process.argv.includes('--check')) writeFileSync(saved, report);
else if (readFileSync(saved, 'utf8') !== report)
  faults.push('The public surface has changed. Run `npm run api`, and read the diff.');
for (const fault of new Set(faults)) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
