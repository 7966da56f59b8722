import { relative, sep } from 'node:path';
import type { ControllerFolder } from './controller-folders.js';
import { type Guard, unknownGuard, unparsedGuard } from './guards.js';
import type { PhpApplication } from './php-application.js';
import { searchableText } from './php-files.js';
import { child, children, descendants, type NameScope, nameOf, type PhpNode, placeOf } from './php-source.js';

/** Other libraries have a `registerPlugin` too, so a file must also mention ZF1 or register a new object. */
const mayRegister = (text: string): boolean =>
  /registerPlugin|HelperBroker::addHelper/i.test(text) && /Zend_|front|registerPlugin\s*\(\s*new\b/i.test(text);

function registrationsIn(code: PhpNode, id: string, names: NameScope): Guard[] {
  return [...descendants(code)].flatMap((node) => {
    const name = node.kind === 'call' ? nameOf(child(node, 'what')?.offset) : '';
    if (!/^(registerPlugin|addHelper)$/i.test(name)) return [];
    const reason = `calls ${name}(), though no start-up code was seen to reach it`;
    return unknownGuard(id, { ...placeOf(node, names), reason });
  });
}

/** Finds registrations in the application's own code that the start-up code was not seen to reach, as it still may. */
export function unreachedGuards(
  php: PhpApplication,
  folders: readonly ControllerFolder[],
  visited: ReadonlySet<string | PhpNode>,
): Guard[] {
  const isController = (file: string): boolean =>
    file.endsWith('Controller.php') && folders.some(({ folder }) => file.startsWith(folder + sep));
  const isVendor = (file: string): boolean => relative(php.root, file).split(sep).includes('vendor');
  const inMethods = (file: string): Guard[] =>
    php.classes.declaredIn(file).flatMap(({ name, node, names }) =>
      children(node, 'body')
        .filter((method) => !visited.has(method))
        .flatMap((method) => registrationsIn(method, `${name}::${nameOf(method)}`, names)),
    );
  const outsideClasses = (file: string): Guard[] => {
    if (visited.has(file)) return [];
    const { sections, fault } = php.classes.read(file);
    if (fault) return [unparsedGuard(php.idOfFile(file), fault)];
    return sections.flatMap(({ names, statements }) =>
      statements
        .filter(({ kind }) => kind !== 'class' && kind !== 'trait')
        .flatMap((statement) => registrationsIn(statement, php.idOfFile(file), names)),
    );
  };
  return php.classes.paths
    .filter((file) => !isVendor(file) && !isController(file) && mayRegister(searchableText(file)))
    .flatMap((file) => [...outsideClasses(file), ...inMethods(file)]);
}
