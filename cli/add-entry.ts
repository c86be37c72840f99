import { applyEdits, findNodeAtLocation, modify, parseTree, type FormattingOptions, type JSONPath } from 'jsonc-parser';
import { PLUGIN_ENTRY, isOurEntry } from '../transformer/hosts/config.js';

function formattingOf(text: string): FormattingOptions {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  return { insertSpaces: !indent.startsWith('\t'), tabSize: indent.length, eol: text.includes('\r\n') ? '\r\n' : '\n' };
}

/** The offset after the opening bracket of the object or array at a path. */
function insideOf(text: string, path: JSONPath): number | undefined {
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node && node.offset + 1;
}

/**
 * Sets a value. What is new goes first in its object or array: added last, it would come between the previous line and
 * that line's comment.
 */
function put(text: string, path: JSONPath, value: unknown, isArrayInsertion = false): string {
  const options = { formattingOptions: formattingOf(text), isArrayInsertion, getInsertionIndex: () => 0 };
  // A comment beside the opening bracket is lifted out and put back, or it would be pushed down.
  const start = insideOf(text, path.slice(0, -1)) ?? text.length;
  const [comment] = /^[ \t]*\/\/.*/.exec(text.slice(start)) ?? [''];
  const bare = text.slice(0, start) + text.slice(start + comment.length);
  const edited = applyEdits(bare, modify(bare, path, value, options));
  const end = insideOf(edited, path.slice(0, -1));
  return edited.slice(0, end) + comment + edited.slice(end);
}

/** The keys of our entry that a list of plugins lacks. Name and transform may stand in separate entries. */
function missingFrom(plugins: readonly unknown[]): [string, unknown][] {
  const merged = Object.assign({}, ...plugins.filter(isOurEntry)) as Record<string, unknown>;
  // An entry that has its transform was made for ttypescript, or has chosen its own `transformProgram`.
  return Object.entries(PLUGIN_ENTRY).filter(
    ([key]) => merged[key === 'transformProgram' ? 'transform' : key] === undefined,
  );
}

/** A tsconfig's text with our entry. `plugins` are those in force, which may be inherited. */
export function withEntry(text: string, plugins: readonly unknown[]): string {
  const missing = missingFrom(plugins);
  if (missing.length === 0) return text;
  const path = ['compilerOptions', 'plugins'];
  const tree = parseTree(text);
  // A list of its own replaces the inherited one, so it starts as a copy.
  const own = tree && findNodeAtLocation(tree, path)?.type === 'array';
  const index = plugins.findIndex(isOurEntry);
  if (index < 0) return own ? put(text, [...path, 0], PLUGIN_ENTRY, true) : put(text, path, [PLUGIN_ENTRY, ...plugins]);
  return missing.reduceRight(
    (result, [key, value]) => put(result, [...path, index, key], value),
    own ? text : put(text, path, plugins),
  );
}
