import { tokensOf } from '../../vendor/js-tokens.js';
import { endOfLine } from './edits.js';

/** Small edits to a config file in JavaScript or TypeScript. Each gives undefined unless the file has a form that it knows. */

interface Token {
  readonly value: string;
  readonly type: string;
  readonly start: number;
  readonly end: number;
  /** How many brackets are open around it. */
  readonly depth: number;
}

function scan(text: string): Token[] {
  const tokens: Token[] = [];
  let [start, depth] = [0, 0];
  for (const { type, value } of tokensOf(text)) {
    const isPunctuator = type === 'Punctuator';
    if ((isPunctuator && ')]}'.includes(value)) || type === 'TemplateTail') depth--;
    if (!/Comment|WhiteSpace|LineTerminator/.test(type))
      tokens.push({ type, value, start, end: start + value.length, depth });
    if ((isPunctuator && '([{'.includes(value)) || type === 'TemplateHead') depth++;
    start += value.length;
  }
  return tokens;
}

/** The index after the one place at the top level where these tokens follow each other. */
function after(tokens: readonly Token[], ...values: string[]): number | undefined {
  const found = tokens.flatMap(({ depth }, i) =>
    depth === 0 && values.every((value, j) => tokens[i + j]?.value === value) ? i + values.length : [],
  );
  return found.length === 1 ? found[0] : undefined;
}

const exportAt = (tokens: readonly Token[]): number | undefined =>
  after(tokens, 'export', 'default') ?? after(tokens, 'module', '.', 'exports', '=');

const insert = (text: string, at: number, more: string): string => text.slice(0, at) + more + text.slice(at);

/** Whether the code, and not just a comment, names a module. */
export const mentions = (text: string, module: string): boolean =>
  scan(text).some(({ value }) => value.slice(1, -1) === module);

/** Adds an import before the first, in the file's own style. Without `names` it is for its effect alone. */
export function withImport(text: string, module: string, names?: string): string {
  const tokens = scan(text);
  const quote = tokens.find(({ type }) => type === 'StringLiteral')?.value[0] ?? "'";
  const from = quote + module + quote;
  const isCommonJs =
    after(tokens, 'module', '.', 'exports') !== undefined &&
    !tokens.some(({ value, depth }) => value === 'import' && depth === 0);
  const statement = isCommonJs
    ? `${names ? `const ${names} = ` : ''}require(${from})`
    : `import ${names ? `${names} from ` : ''}${from}`;
  const line =
    statement + (tokens.length === 0 || tokens.some(({ value }) => value === ';') ? ';' : '') + endOfLine(text);
  const first = tokens.find(({ type, value }) => type !== 'StringLiteral' && value !== ';');
  // A JSDoc comment belongs to the statement after it.
  const [comment = ''] = /\/\*\*(?:(?!\*\/)[^])*\*\/\s*$/.exec(text.slice(0, first?.start)) ?? [];
  return insert(text, (first?.start ?? text.length) - comment.length, line);
}

/** Puts what a file exports through a function. */
export function withExportWrapped(text: string, name: string): string | undefined {
  const tokens = scan(text);
  const first = exportAt(tokens);
  if (first === undefined || !tokens[first] || tokens.some(({ value }) => value === name)) return undefined;
  const stop = tokens.findIndex(
    ({ value, depth }, i) => i > first && depth === 0 && /^(;|export|const|let|var|module)$/.test(value),
  );
  const own = tokens.slice(first, stop < 0 ? undefined : stop);
  // Without a semicolon, another statement may follow on a later line.
  const runsOn = own.some(
    ({ depth, start, type }, i) =>
      i > 0 && depth === 0 && type !== 'Punctuator' && text.slice(own[i - 1].end, start).includes('\n'),
  );
  return runsOn ? undefined : insert(insert(text, own[own.length - 1].end, ')'), own[0].start, `${name}(`);
}

/** The index of the brace that opens the config: `{`, `defineConfig({`, `() => ({`, or a constant that holds one of them. */
function objectAt(tokens: readonly Token[], i: number | undefined): number | undefined {
  if (i === undefined) return undefined;
  const [{ value, type, depth } = tokens[0], next] = [tokens[i], tokens[i + 1]?.value];
  if (value === '{') return i;
  if (value === 'async' || (/^define\w*Config$/.test(value) && next === '('))
    return objectAt(tokens, i + (value === 'async' ? 1 : 2));
  if (value === '(') {
    const close = tokens.findIndex((token, j) => j > i && token.depth === depth);
    return tokens[close + 1]?.value === '=>' && tokens[close + 2]?.value === '('
      ? objectAt(tokens, close + 3)
      : undefined;
  }
  const declared =
    type === 'IdentifierName' && next !== '(' && next !== '.' ? after(tokens, 'const', value) : undefined;
  const equals = declared === undefined ? -1 : tokens.findIndex((token, j) => j >= declared && token.value === '=');
  return equals >= 0 && equals < i ? objectAt(tokens, equals + 1) : undefined;
}

/** Makes `item` the first in a list, on a line of its own if the others have theirs. */
function prepend(text: string, open: Token, next: Token, item: string): string {
  const [gap = open.value === '{' ? ' ' : ''] = /\r?\n[ \t]*$/.exec(text.slice(open.end, next.start)) ?? [];
  if (next.depth === open.depth) return insert(text, open.end, gap === ' ' ? ` ${item} ` : item);
  // A comment beside the bracket stays there, and one above an item stays with it.
  const [comment = ''] = gap.includes('\n') ? (/^.*/.exec(text.slice(open.end)) ?? []) : [];
  return insert(text, open.end + comment.length, `${gap}${item},${gap ? '' : ' '}`);
}

/** Makes `item` the first in the array under a key of the config. */
export function withFirstIn(text: string, key: string, item: string): string | undefined {
  const tokens = scan(text);
  const open = objectAt(tokens, exportAt(tokens));
  if (open === undefined) return undefined;
  const { depth } = tokens[open];
  const close = tokens.findIndex((token, i) => i > open && token.depth === depth);
  const keys = tokens.flatMap((token, i) =>
    i > open && i < close && token.depth === depth + 1 && /^[{,]$/.test(tokens[i - 1].value) ? i : [],
  );
  const at = keys.find((i) => tokens[i].value.replace(/['"]/g, '') === key);
  // What is spread in may have the key too.
  if (keys.some((i) => i > (at ?? 0) && tokens[i].value === '...')) return undefined;
  if (at === undefined) return prepend(text, tokens[open], tokens[open + 1], `${key}: [${item}]`);
  return tokens[at + 1].value === ':' && tokens[at + 2].value === '['
    ? prepend(text, tokens[at + 2], tokens[at + 3], item)
    : undefined;
}
