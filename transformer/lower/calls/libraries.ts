import type ts from 'typescript';
import { refuse } from '../../diagnostics/finding.js';
import { nameOf } from '../../model/context.js';
import { codeHeldBy, hasBody } from '../../model/functions.js';
import { exportOfLibrary, isCurried, libraryOf, versionOfLibrary } from '../../model/library.js';
import type { Lowering } from '../lowering.js';
import { is, type LibraryValue, type State, type Value } from '../values.js';
import { classMember } from './classes.js';

/** The names of other packages, and of the files in library/ that stand for them. */

/** What a declaration at the top of a library's file is. */
export function libraryDeclaration(
  cx: Lowering,
  state: State,
  declaration: ts.Declaration,
  library: LibraryValue | undefined,
): Value {
  const { ts } = cx;
  if (libraryOf(declaration) === 'intrinsics')
    return { form: 'global', name: `intrinsic.${nameOf(ts, (declaration as ts.FunctionDeclaration).name)}` };
  const held = codeHeldBy(cx, declaration) as ts.Node;
  if (hasBody(cx, held)) return { form: 'function', node: held, library };
  return ts.isClassLike(held) ? { form: 'class', node: held, library } : cx.expression(state, held as ts.Expression);
}

export const notInLibrary = (library: string, name: string, at: ts.Node): never =>
  refuse('unknown-call', at, `uses ${library}'s ${name}, which has no SQL`, 'Use one that docs/libraries.md lists');

/** The function or class that stands for an export. The package as a whole is called as `create`. */
export function libraryExport(cx: Lowering, state: State, value: LibraryValue, at: ts.Node): Value {
  const { library, name } = value;
  const declaration = exportOfLibrary(cx, library, name ?? 'create') ?? notInLibrary(library, name ?? 'wrapper', at);
  const { major, isTested } = versionOfLibrary(cx, value.root);
  if (!isTested) {
    const cause = `uses ${library} ${major}, which may compute otherwise than the versions that its SQL is made for`;
    cx.found.warnings.push({ name: 'library-limit', node: value.root, cause });
  }
  const plain = libraryDeclaration(cx, state, declaration, value);
  if (!is(plain, 'function') || !isCurried(cx, value.root)) return plain;
  const count = plain.node.parameters.filter((parameter) => parameter.name.getText() !== 'options').length;
  const curry = exportOfLibrary(cx, 'fp', count > 1 ? 'ofTwo' : 'ofOne') as ts.Declaration;
  return cx.apply(state, libraryDeclaration(cx, state, curry, value), [plain], at);
}

export function libraryProperty(cx: Lowering, state: State, value: LibraryValue, key: string, at: ts.Node): Value {
  if (value.name === undefined)
    return { ...value, name: key === 'default' ? undefined : key, path: [...value.path, key] };
  const owner = libraryExport(cx, state, value, at);
  return (
    (is(owner, 'class') && classMember(cx, state, owner, key, at)) ||
    notInLibrary(value.library, `${value.name}.${key}`, at)
  );
}
