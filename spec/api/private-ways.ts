// Fails if a built-in plugin uses an @internal member of another part, which a third party's plugin could not.
import { join, relative } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '../..');
const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, ts.sys);
const program = ts.createProgram(fileNames, options);
const checker = program.getTypeChecker();

/** The view plugin is made of `views/`, and the action helpers' plugin of `helpers/action/`. */
function ownerOf(node) {
  const [layer, folder, plugin] = relative(root, node.getSourceFile().fileName).split('/');
  if (layer === 'views' || (layer === 'helpers' && folder === 'view')) return 'view';
  if (layer === 'helpers') return folder === 'action' ? 'action-helpers' : undefined;
  if (layer !== 'plugins') return layer;
  return ['application', 'kit'].includes(folder) ? folder : (plugin ?? folder);
}

/** `renderLayoutNow` is the public `renderLayout` without a needless promise, and so on. */
const hasPublicTwin = (name, declaration) =>
  name.endsWith('Now') && declaration.parent.members.some((it) => it.name?.getText() === name.slice(0, -3));

function memberAt(node) {
  if (ts.isPropertyAccessExpression(node)) return checker.getSymbolAtLocation(node.name);
  if (ts.isBindingElement(node))
    return checker.getTypeAtLocation(node.parent).getProperty((node.propertyName ?? node.name).getText());
  const peeked = ts.isCallExpression(node) && node.expression.name?.text === 'peek' && node.arguments[0]?.text;
  return peeked && checker.getTypeAtLocation(node.expression.expression).getNonNullableType().getProperty(peeked);
}

function visit(node) {
  const { name, declarations: [declaration] = [] } = memberAt(node) || {};
  const isInternal = declaration && ts.getJSDocTags(declaration).some((tag) => tag.tagName.text === 'internal');
  const [user, owner] = [
    ownerOf(node),
    isInternal && fileNames.includes(declaration.getSourceFile().fileName) && ownerOf(declaration),
  ];
  if (owner && user !== owner && !hasPublicTwin(name, declaration)) {
    console.error(`${relative(root, node.getSourceFile().fileName)} uses "${name}", which is internal to ${owner}.`);
    process.exitCode = 1;
  }
  ts.forEachChild(node, visit);
}

for (const file of fileNames) visit(program.getSourceFile(file));
