import { catalogue } from './catalogue.js';
import { isError, type Finding } from './finding.js';

/** The settings of the tsconfig entry. */
export interface PluginOptions {
  /** Warnings to turn off, by code or name. */
  readonly ignore?: readonly (number | string)[];
}

const COMMENT = /\/[/*]\s*drizzle-hybrid-ignore\b([^\n*]*)/;

/**
 * Whether a warning is turned off: by the tsconfig entry, or by `// drizzle-hybrid-ignore [codes]` at the end of its line
 * or alone on the line above. An error cannot be.
 */
export function isSuppressed(found: Finding, { ignore }: PluginOptions): boolean {
  if (isError(found)) return false;
  const names = (id: unknown): boolean =>
    [found.name, String(catalogue[found.name].code)].includes(String(id).replace(/^TS/i, ''));
  if ([ignore ?? []].flat().some(names)) return true;

  const file = found.node.getSourceFile();
  const starts = file.getLineStarts();
  const { line } = file.getLineAndCharacterOfPosition(found.node.getStart(file));
  const [above, own] = [line - 1, line].map((n) => (n < 0 ? '' : file.text.slice(starts[n], starts[n + 1])));
  return [own, /^\s*\/[/*]/.test(above) ? above : ''].some((text) => {
    const ids = COMMENT.exec(text)?.[1]
      .split('--')[0]
      .split(/[\s,]+/)
      .filter(Boolean);
    return ids !== undefined && (ids.length === 0 || ids.some(names));
  });
}
