import { mentionsTaker, mentionsUpdate } from '../../model/inline-text.js';
import { isInstalled } from './text-file.js';

/** Tells from its text alone, with no compiler loaded, whether a file may concern us. */

export const SCRIPT = /(?<!\.d)\.[cm]?[jt]sx?$/;
export const TYPESCRIPT = /(?<!\.d)\.[cm]?tsx?$/;

/** Whether it may have decorators, or hand us a function as `inline` does. Installed JavaScript is compiled already. */
export const mayNeedCompiling = (name: string, text: string): boolean =>
  (!isInstalled(name) || TYPESCRIPT.test(name)) &&
  ((text.includes('@') && /\bclass\b/.test(text)) || mentionsTaker(text));

/** Whether a file without decorators may concern us: it uses the package, may update by a hybrid, or may extend a model. */
export function mayUseModels(name: string, text: string): boolean {
  if (isInstalled(name) || !TYPESCRIPT.test(name)) return false;
  if (mentionsUpdate(text)) return true;
  const bases = [...text.matchAll(/\bclass\b[^{;]{0,200}?\bextends\s+([\p{ID_Continue}$]+)/gu)];
  return /['"]drizzle-hybrid['"]/.test(text) || bases.some(([, base]) => !(base in globalThis));
}

export const mayConcernUs = (name: string, text: string): boolean =>
  mayNeedCompiling(name, text) || mayUseModels(name, text);
