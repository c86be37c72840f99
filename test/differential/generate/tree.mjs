// The generated syntax tree. A node is `{ type, parts, traits }`: source text with typed nodes in its holes.

export const node = (type, parts, traits = []) => ({ type, parts, traits });

const isNode = (part) => typeof part !== 'string';

/** Statements are nodes too: `returns:T` ends in a return on every path, and `effects` assigns to members. */
export const isStatement = (type) => type === 'effects' || type.startsWith('returns:');

function needsParentheses({ type, parts }) {
  if (isStatement(type)) return false;
  let outline = parts.map((part) => (isNode(part) ? '_' : part)).join('');
  outline = outline.replace(/'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|`[^`]*`/g, '_');
  for (let before; before !== outline;) {
    before = outline;
    outline = outline.replace(/\([^()]*\)|\[[^[\]]*\]/g, '_');
  }
  return /^[-+~!]| |\?\./.test(outline);
}

/** The TypeScript that a user would write. */
export function print(tree) {
  const operand = (part) => (needsParentheses(part) ? `(${print(part)})` : print(part));
  return tree.parts.map((part) => (isNode(part) ? operand(part) : part)).join('');
}

/** A running total or an updated variable is an operand too, though it has no node. */
const watchTotals = (text) =>
  text
    .replace(/=> (sum|a) \+/, "=> $.watch($1, 'carries') +")
    .replace(/(this\.\w+|\bv\d+)( [-+*/]= $|\+\+;|--;)/, "$.watch($1, 'carries'), $&");

/** The same code with every operand passed through `$.watch`, along with the traits of the operation that uses it. */
export function printTwin(tree) {
  const operand = (part) =>
    isStatement(part.type) ? printTwin(part) : `$.watch((${printTwin(part)}), '${tree.traits.join(' ')}')`;
  const text = tree.parts.map((part) => (isNode(part) ? operand(part) : watchTotals(part))).join('');
  if (tree.traits.includes('offsets')) return `$.restore(${text})`;
  return tree.traits.includes('inexact') ? `$.nudge(${text})` : text;
}

export function* descendants(tree) {
  for (const part of tree.parts.filter(isNode)) {
    yield part;
    yield* descendants(part);
  }
}

/** Every tree that results from replacing one node with one of `replacements(node)`. */
export function* variants(tree, replacements) {
  yield* replacements(tree);
  for (const [index, part] of tree.parts.entries()) {
    if (!isNode(part)) continue;
    for (const variant of variants(part, replacements)) yield { ...tree, parts: tree.parts.with(index, variant) };
  }
}
