import { dirname } from 'node:path';
import { candidatesIn, decoratorsOn } from '../model/members.js';
import { loadCompiler } from './compiler.js';
import { isInstalled } from './text-file.js';

export const SCRIPT = /(?<!\.d)\.[cm]?[jt]sx?$/;
export const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;

/** Whether a file has a decorated member. Only its type can tell whose the decorator is. */
export function hasDecorators(name: string, text: string): boolean {
  // Installed JavaScript is compiled already.
  if ((isInstalled(name) && !TYPESCRIPT.test(name)) || !text.includes('@') || !/\bclass\b/.test(text)) return false;
  const ts = loadCompiler(dirname(name));
  const classes = candidatesIn({ ts }, ts.createSourceFile(name, text, ts.ScriptTarget.Latest));
  return classes.some(({ members }) => members.some((element) => decoratorsOn({ ts }, element).length > 0));
}

/** Whether a file without decorators may have errors of ours: it uses the package, or may extend a model. */
export function mayUseModels(name: string, text: string): boolean {
  if (isInstalled(name) || !TYPESCRIPT.test(name)) return false;
  const bases = [...text.matchAll(/\bclass\b[^{;]{0,200}?\bextends\s+([\p{ID_Continue}$]+)/gu)];
  return /['"]drizzle-hybrid['"]/.test(text) || bases.some(([, base]) => !(base in globalThis));
}
