import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Application, Converter, PageEvent } from 'typedoc';

const root = join(import.meta.dirname, '..');
const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** The package's entries: the name that users import, and the source file. */
const entries = Object.entries(exports)
  .filter(([, entry]) => entry.types)
  .map(([path, { types }]) => ({
    name: name + path.slice(1),
    file: join(root, types.replace(/^\.\/dist\/(.*)\.d\.ts$/, '$1.ts')),
  }));

/** Headings that label a part of a declaration. As headings, each would be a search result of its own. */
const labels =
  /^#{4,} (Returns|Parameters|Type Parameters|Type Declaration|Extends|Extended by|Implements|Implementation of|Inherited from|Overrides|(?:Get|Set|Call|Index) Signature|Examples?|Throws)$/gm;

/** Shortens a page: labels become paragraphs, and names that are described on another page become one list. */
function tidy(page) {
  const [own, references = ''] = page.split(/^## References$/m);
  const links = [...references.matchAll(/^### (.+)\n\n.*\]\((.+)\)$/gm)].map(([, name, url]) => `[${name}](${url})`);
  const list = links.length > 0 ? `## Also exported\n\n${links.join(', ')}\n` : '';
  return own.replace(labels, '<p class="label">$1</p>') + list;
}

/** Writes one Markdown page for each entry, and an index, from the doc comments. */
export async function writeApiPages(folder) {
  const typedoc = await Application.bootstrapWithPlugins({
    plugin: [import.meta.resolve('typedoc-plugin-markdown')],
    name: 'API reference',
    tsconfig: join(root, 'tsconfig.json'),
    entryPoints: entries.map((entry) => entry.file),
    out: folder,
    readme: 'none',
    logLevel: 'Warn',
    skipErrorChecking: true,
    validation: { notExported: false },
    disableSources: true,
    excludeInternal: true,
    excludeExternals: true,
    sortEntryPoints: false,
    router: 'module',
    // TypeDoc and VitePress number repeated names differently, so links go to anchors of TypeDoc's own.
    useHTMLAnchors: true,
    anchorPrefix: 'api-',
    entryFileName: 'index',
    hidePageHeader: true,
    hideBreadcrumbs: true,
    useCodeBlocks: true,
    expandParameters: true,
    sanitizeComments: true,
    parametersFormat: 'table',
    interfacePropertiesFormat: 'table',
    classPropertiesFormat: 'table',
    typeAliasPropertiesFormat: 'table',
    typeDeclarationFormat: 'table',
    enumMembersFormat: 'table',
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideModifiers: true, hideDefaults: true },
  });

  // TypeDoc would name a module after its file's path.
  typedoc.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    const source = context.getSymbolFromReflection(reflection)?.valueDeclaration?.fileName;
    const entry = entries.find(({ file }) => file === source);
    if (entry) reflection.name = entry.name;
  });

  typedoc.renderer.on(PageEvent.END, (page) => (page.contents = tidy(page.contents)));

  const project = await typedoc.convert();
  if (project) await typedoc.generateOutputs(project);
  if (!project || typedoc.logger.hasErrors()) throw new Error('TypeDoc failed. Its messages are above.');
}
