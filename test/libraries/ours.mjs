// The files of library/ as modules that run.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import ts from 'typescript';
import { readFiles } from '../support/files.mjs';
import { root } from '../support/paths.mjs';

const intrinsics = pathToFileURL(join(root, 'test/libraries/intrinsics.mjs')).href;

export async function load(name) {
  const { outputFiles } = await build({
    entryPoints: [join(root, `library/${name}.ts`)],
    bundle: true,
    format: 'esm',
    write: false,
    plugins: [
      {
        name: 'intrinsics',
        setup: (plugin) => plugin.onResolve({ filter: /intrinsics/ }, () => ({ path: intrinsics, external: true })),
      },
    ],
  });
  return import(`data:text/javascript,${encodeURIComponent(`${outputFiles[0].text}//# sourceURL=${name}.js`)}`);
}

const sources = readFiles('library');
const parsed = (name) => ts.createSourceFile(name, sources[`${name}.ts`], ts.ScriptTarget.Latest, true);

/** The files that stand for a package, and not for a part that several share. */
export const LIBRARIES = ['date-fns', 'dayjs', 'moment', 'luxon', 'lodash'];
export const SHARED = ['calendar', 'format', 'fp', 'intrinsics', 'text', 'wrapper'];
export const FILES = Object.keys(sources).map((path) => path.replace(/\.ts$/, ''));

/** Members that only our own files use, though they cannot be private. */
const INTERNAL = ['at', 'wall'];

const flagsOf = (node) => ts.getCombinedModifierFlags(node);

function membersOf(node) {
  const own = node.members
    .filter((member) => member.name && !(flagsOf(member) & ts.ModifierFlags.NonPublicAccessibilityModifier))
    .map(({ name }) => name.text);
  const inherited = node.heritageClauses ? parsed('wrapper').statements.find(ts.isClassDeclaration) : undefined;
  return [...own, ...(inherited ? membersOf(inherited) : [])].filter((name) => !INTERNAL.includes(name));
}

/** What a hybrid can use of a library: its functions, and the public members of its classes as `Class.member`. */
export function surfaceOf(library) {
  const names = parsed(library).statements.flatMap((statement) => {
    if (ts.isClassDeclaration(statement)) return membersOf(statement).map((name) => `${statement.name.text}.${name}`);
    const declarations = ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement];
    return declarations.filter((one) => flagsOf(one) & ts.ModifierFlags.Export).map(({ name }) => name.text);
  });
  return [...new Set(names)].sort();
}
