import { PLUGIN_ENTRY, isOurEntry } from '../../transformer/hosts/projects/config.js';
import { findNodeAtLocation, parseTree } from '../../vendor/jsonc-parser.js';
import { put } from './json-edits.js';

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
