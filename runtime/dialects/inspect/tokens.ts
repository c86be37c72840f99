/** Just enough of SQL's syntax to take apart the definitions that a database keeps as text. */

export interface SqlToken {
  /** A `name` is quoted, and a `word` is not. A `group` stands in parentheses. */
  readonly kind: 'word' | 'name' | 'literal' | 'symbol' | 'group';
  /** A word in lower case, or a name without its quotes. */
  readonly value: string;
  readonly start: number;
  readonly end: number;
  /** What a group holds. */
  readonly inner: readonly SqlToken[];
}

const REST =
  /(?<comment>--.*|\/\*[^]*?\*\/)|(?<name>"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]']*\])|(?<word>[\w$\u0080-\uffff]+)|\S/;
const STANDARD = /'(?:[^']|'')*'/;
const WITH_BACKSLASHES = /'(?:[^'\\]|''|\\[^])*'/;

const unquoted = (name: string): string => name.slice(1, -1).replaceAll(name[0] + name[0], name[0]);

/** `backslashes` says whether one escapes the next character of a string. */
export function tokensOf(sql: string, { backslashes = false } = {}): SqlToken[] {
  const string = backslashes ? WITH_BACKSLASHES : STANDARD;
  const pattern = new RegExp(`(?<literal>${string.source}|\\d+\\.\\d*)|${REST.source}`, 'g');
  const open = [{ start: 0, tokens: [] as SqlToken[] }];
  for (const { 0: text, index: start, groups = {} } of sql.matchAll(pattern)) {
    const end = start + text.length;
    if (text === '(') open.unshift({ start, tokens: [] });
    else if (text === ')' && open.length > 1) {
      const [group] = open.splice(0, 1);
      open[0].tokens.push({ kind: 'group', value: '', start: group.start, end, inner: group.tokens });
    } else if (!groups.comment) {
      const kind = (['literal', 'name', 'word'] as const).find((one) => groups[one]) ?? 'symbol';
      const value = kind === 'name' ? unquoted(text) : kind === 'word' ? text.toLowerCase() : text;
      open[0].tokens.push({ kind, value, start, end, inner: [] });
    }
  }
  return open[open.length - 1].tokens;
}

export const isWord = (token: SqlToken | undefined, ...words: string[]): boolean =>
  token?.kind === 'word' && words.includes(token.value);

export const isGroup = ({ kind }: SqlToken): boolean => kind === 'group';

/** The part of `sql` that some of its tokens cover. */
export const textOf = (sql: string, tokens: readonly SqlToken[]): string =>
  tokens.length === 0 ? '' : sql.slice(tokens[0].start, tokens[tokens.length - 1].end);

/** `sql` with other text in the place of some of its tokens. */
export const replacing = (sql: string, tokens: readonly SqlToken[], text: string): string =>
  sql.slice(0, tokens[0].start) + text + sql.slice(tokens[tokens.length - 1].end);

/** The text between the commas of a group. */
export function commaSeparated(sql: string, group: SqlToken | undefined): string[] {
  const items: SqlToken[][] = [[]];
  for (const token of group?.inner ?? []) {
    if (token.kind === 'symbol' && token.value === ',') items.push([]);
    else items[items.length - 1].push(token);
  }
  return items.filter((item) => item.length > 0).map((item) => textOf(sql, item));
}

/** The group that follows a word, as in `check (…)`. */
export const groupAfter = (tokens: readonly SqlToken[], word: string): SqlToken | undefined =>
  tokens.find((token, i) => isGroup(token) && isWord(tokens[i - 1], word));

export const ungrouped = (tokens: readonly SqlToken[]): readonly SqlToken[] =>
  tokens.length === 1 && isGroup(tokens[0]) ? ungrouped(tokens[0].inner) : tokens;

export const isIdentifier = (token: SqlToken | undefined): boolean => token?.kind === 'name' || token?.kind === 'word';

/** Whether SQL has a name anywhere in it, in any case. */
export function hasName(sql: string, name: string): boolean {
  const has = (token: SqlToken): boolean =>
    (isIdentifier(token) && token.value.toLowerCase() === name.toLowerCase()) || token.inner.some(has);
  return tokensOf(sql).some(has);
}
