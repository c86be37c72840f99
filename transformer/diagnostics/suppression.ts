import { catalogue } from './catalogue.js';
import { isError, type Finding } from './finding.js';

/** The settings of the tsconfig entry. */
export interface PluginOptions {
  /** Warnings to turn off, by code or name. */
  readonly ignore?: readonly (number | string)[];
}

const COMMENT = /\/[/*]\s*drizzle-hybrid-ignore(?![\w-])([^\n*]*)/g;

/**
 * Whether a warning is turned off: by the tsconfig entry, or by `// drizzle-hybrid-ignore [codes]` at the end of its line
 * or among the comment lines just above it. An error cannot be.
 */
export function isSuppressed(found: Finding, { ignore }: PluginOptions): boolean {
  if (isError(found)) return false;
  const names = (id: unknown): boolean =>
    [found.name, String(catalogue[found.name].code)].includes(String(id).replace(/^TS/i, ''));
  if ([ignore ?? []].flat().some(names)) return true;

  const file = found.node.getSourceFile();
  const starts = file.getLineStarts();
  const { line } = file.getLineAndCharacterOfPosition(found.node.getStart(file));
  let first = line;
  while (first > 0 && /^\s*(\/\/|\/\*.*\*\/\s*$)/.test(file.text.slice(starts[first - 1], starts[first]))) first--;
  return [...file.text.slice(starts[first], starts[line + 1]).matchAll(COMMENT)].some(([, list]) => {
    const ids = list.split('--')[0].match(/[^\s,]+/g) ?? [];
    return ids.length === 0 || ids.some(names);
  });
}
