// Puts each hybrid's preview beside the SQL that the compiled program gives Drizzle.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { expressions, toUpdate } from 'drizzle-hybrid';
import { aliasedTable, getTableColumns, getTableName, is, SQL, sql, View } from 'drizzle-orm';
import ts from 'typescript';
import { renderer } from '../support/drizzle-version.mjs';

const product = (path) => createRequire(import.meta.url)(`../../dist/transformer/${path}.js`);
const { contextOf } = product('model/context');
const { inlinesIn } = product('model/inlines');
const { modelWithKindsAt } = product('model/one-of');
const { instancesOf, memberNamed } = product('model/row-type');
const { previewOf } = product('preview/index');

const declarations = new Map();

/** The analysis of some sources of a compiled project. `folder` is that of one dialect. */
function analyse(folder, paths) {
  const { compilerOptions } = JSON.parse(readFileSync(join(folder, '../tsconfig.json'), 'utf8'));
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, folder);
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.getSourceFile = (name, ...rest) => {
    if (name.includes('/.tmp/')) return getSourceFile(name, ...rest);
    if (!declarations.has(name)) declarations.set(name, getSourceFile(name, ...rest));
    return declarations.get(name);
  };
  return contextOf(ts, ts.createProgram({ rootNames: paths.map((path) => join(folder, path)), options, host }));
}

const tableOf = (Class) => Class.prototype[Symbol.for('drizzle-hybrid.table')]?.table;

const SAMPLES = { Number: 7, String: 'Ada', Boolean: true, BigInt: 7n };

/** An ordinary value for a parameter. Undefined for an object that is no model of the module. */
function sampleOf({ checker }, given, name, module) {
  const type = given.getNonNullableType();
  const [first] = type.isUnion() ? type.types : [type];
  if (first.isStringLiteral()) return first.value;
  const kind = Object.keys(SAMPLES).find((kind) => first.flags & ts.TypeFlags[`${kind}Like`]);
  if (kind) return SAMPLES[kind];
  if (first.symbol?.name === 'Date') return new Date('2024-05-06');
  const item = first.getNumberIndexType() && sampleOf({ checker }, first.getNumberIndexType(), name, module);
  if (item !== undefined) return [item];
  const Class = module[first.symbol?.name];
  return Class?.prototype && tableOf(Class) ? expressions(Class, aliasedTable(tableOf(Class), name)) : undefined;
}

/** What a preview has in the place of a parameter: a name, or a constant. */
const BOUND = /^(?::[\w$]+|-?\d[\d.e+-]*|true|false|null|(?:E|_\w+(?: x)?)?'(?:[^']|'')*'(?: collate utf8mb4_bin)?)/;

/** Whether a preview is the query, but for its parameters, and for the table's name where it is the only one. A view is given as its name. */
function isQuery(preview, query, table, quote) {
  const names = typeof table === 'string' ? [table] : [table[Symbol.for('drizzle:Schema')] ?? [], getTableName(table)];
  const own = names
    .flat()
    .map((name) => `${quote}${name}${quote}.`)
    .join('');
  const text = preview.includes(own) ? query : query.replaceAll(own, '');
  let rest = preview;
  for (const [token] of text.matchAll(/'(?:[^']|'')*'|"[^"]*"|`[^`]*`|\$\d+|[^'"`$?]+|[^]/g)) {
    const shown = /^(\$\d+|\?)$/.test(token) ? BOUND.exec(rest)?.[0] : token;
    if (shown === undefined || !rest.startsWith(shown)) return false;
    rest = rest.slice(shown.length);
  }
  return rest === '';
}

function attempt(build) {
  try {
    return build();
  } catch {
    return undefined;
  }
}

/**
 * Every hybrid and setter of every model that the files export, and every exported `inline`. Each result has a `label`,
 * the preview's text as `shown`, its `reason` and `gaps`, the `query`, and whether the two are the `same`.
 */
export async function comparePreviews({ folder, load }, dialect, paths) {
  const render = await renderer(dialect);
  const context = analyse(folder, paths);
  const { checker, program } = context;
  const results = [];
  for (const path of paths) {
    const [file, module] = [program.getSourceFile(join(folder, path)), await load(path)];
    const add = (name, { reason, gaps }, shown, build, table) => {
      const query = attempt(() => render(build()).sql);
      const same =
        shown === undefined || query === undefined
          ? shown === query
          : isQuery(shown, query, table, dialect === 'mysql' ? '`' : '"');
      results.push({ label: `${relative(folder, file.fileName)} ${name}`, shown, reason, gaps, query, same });
    };
    const samplesFor = ({ parameters }) =>
      parameters
        .filter(({ name }) => name.getText() !== 'this')
        .flatMap((one) => {
          const sample = sampleOf(context, checker.getTypeAtLocation(one), one.name.getText(), module);
          return one.dotDotDotToken ? sample : [sample];
        });

    for (const { name, valueDeclaration: node } of checker.getExportsOfModule(checker.getSymbolAtLocation(file))) {
      const Class = module[name];
      const table = node && Class?.prototype && tableOf(Class);
      if (!table) continue;
      const row = ts.isVariableDeclaration(node)
        ? modelWithKindsAt(context, node.initializer)
        : instancesOf(context, node);
      for (const { name: key } of row.type.getProperties()) {
        const member = memberNamed(context, row, key);
        if (member?.role !== 'hybrid') continue;
        const args = ts.isMethodDeclaration(member.declaration) ? samplesFor(member.declaration) : undefined;
        if (args?.includes(undefined)) continue;
        const [preview] = previewOf(context, member, row);
        const read = () => (args ? expressions(Class)[key](...args) : expressions(Class)[key]);
        add(`${name}.${key}`, preview, preview.sql, read, table);

        const [input] = preview.set === undefined ? [] : samplesFor(member.setter);
        if (input === undefined) continue;
        const assignment = ([column, value]) =>
          sql`${sql.identifier(getTableColumns(table)[column].name)} = ${is(value, SQL) ? value : sql.param(value)}`;
        const list = () => sql.join(Object.entries(toUpdate(Class, { [key]: input })).map(assignment), sql`, `);
        add(`${name}.${key} =`, preview, preview.set, list, table);
      }
    }
    for (const inline of inlinesIn(context, file)) {
      const name = ts.isVariableDeclaration(inline.call.parent) && inline.call.parent.name.getText();
      const rows = inline.rows
        .getText()
        .split('.')
        .reduce((object, key) => object?.[key], module);
      if (!module[name] || !rows) continue;
      const [preview] = previewOf(context, inline);
      const plain = is(rows, View) ? rows[Symbol.for('drizzle:ViewBaseConfig')].name : rows;
      add(name, preview, preview.sql, () => module[name], typeof rows === 'function' ? tableOf(rows) : plain);
    }
  }
  return results;
}
