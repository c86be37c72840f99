// Each folder of fixtures/diagnostics/ is named after a diagnostic. Its expected.txt has every span, message and applied
// fix, as a real tsserver gives them; UPDATE=1 rewrites it. An options.json gives the folder compiler options of its own.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { suite } from 'uvu';
import { project, saboteurEntry, tsconfig, versions } from '../editor/project.mjs';
import { startServer } from '../editor/tsserver.mjs';
import { formatDiagnostic } from '../support/compile.mjs';
import { readFiles } from '../support/files.mjs';
import { pluginEntry } from '../support/packed.mjs';
import { matchesFile } from '../support/snapshot.mjs';
import { catalogue, isOurs } from './catalogue.mjs';

const sources = readFiles('fixtures/diagnostics');
const folderOf = (path) => path.slice(0, path.indexOf('/') + 1).slice(0, -1);
const names = [...new Set(Object.keys(sources).map(folderOf))].filter(Boolean);

const plugins = [saboteurEntry, pluginEntry];
const ownOptions = Object.entries(readFiles('fixtures/diagnostics', /options\.json$/));
const configs = {
  'tsconfig.json': { ...tsconfig({}, plugins), exclude: ownOptions.map(([path]) => folderOf(path)) },
  ...Object.fromEntries(
    ownOptions.map(([path, text]) => [`${folderOf(path)}/tsconfig.json`, tsconfig(JSON.parse(text), plugins)]),
  ),
};

/** The compiler needs only the types of a library, and these are all that a fixture uses. */
const dateFns = {
  'node_modules/date-fns/package.json': { name: 'date-fns', version: '4.0.0' },
  'node_modules/date-fns/index.d.ts':
    'export function isPast(date: Date): boolean; export function parseISO(text: string): Date;',
};

/** The lines of `after` that differ from `before`, and those that they replace. */
function difference(before, after) {
  const [old, now] = [before.split('\n'), after.split('\n')];
  const without = (lines, others) => {
    const rest = [...others];
    return lines.filter((line) => !(rest.includes(line) && rest.splice(rest.indexOf(line), 1)));
  };
  return [...without(old, now).map((line) => `- ${line}`), ...without(now, old).map((line) => `+ ${line}`)];
}

function report(server, { diagnostic, fixes }) {
  const { file, line, column, text, code, category, message } = diagnostic;
  const source = server.text(file).split('\n')[line - 1];
  const heading = `${file.split('/')[1]}(${line},${column}): ${category} TS${code}`;
  const squiggle = ' '.repeat(column - 1) + '~'.repeat(text.split('\n')[0].length) + (text.includes('\n') ? '…' : '');
  const applied = fixes.flatMap(({ description, changes }) => [
    `  Fix: ${description}`,
    ...Object.entries(server.changed(changes)).flatMap(([path, after]) =>
      [...(path === file ? [] : [`in ${path.split('/')[1]}`]), ...difference(server.text(path), after)].map(
        (row) => `    ${row}`,
      ),
    ),
  ]);
  // TypeScript words its own messages otherwise from version to version.
  return [isOurs(diagnostic) ? `${heading}: ${message}` : heading, source, squiggle, ...applied, ''].join('\n');
}

const inOrder = (diagnostics) =>
  diagnostics.toSorted(
    (a, b) => a.file.localeCompare(b.file) || a.line - b.line || a.column - b.column || a.code - b.code,
  );

async function everyDiagnostic(server, paths = Object.keys(sources)) {
  const all = [];
  for (const path of paths) all.push(...(await server.diagnostics(path)));
  return inOrder(all);
}

const listing = suite('diagnostic fixtures');
listing('there is one for each entry of the catalogue', () =>
  assert.deepEqual(names.toSorted(), Object.keys(catalogue).sort()),
);
listing('no two entries share a code', () => {
  const codes = Object.values(catalogue).map(({ code }) => code);
  assert.equal(new Set(codes).size, codes.length);
});
listing.run();

for (const version of Object.keys(versions)) {
  const test = suite(`diagnostic fixtures on TypeScript ${version}`);
  let app, server, found;

  test.before(async () => {
    const script = readFileSync(new URL('print-diagnostics.cjs', import.meta.url));
    app = project(version, { ...sources, ...configs, ...dateFns, 'print-diagnostics.cjs': script });
    server = startServer(app);
    await server.open(sources);
    found = [];
    for (const diagnostic of await everyDiagnostic(server))
      found.push({ diagnostic, fixes: isOurs(diagnostic) ? await server.fixes(diagnostic) : [] });
  });
  test.after(() => server.stop());

  test('the plugin says in the log that it loaded', () =>
    assert.match(server.log(), new RegExp(`drizzle-hybrid: loaded for .*tsconfig.json, on TypeScript ${version}`)));

  for (const name of names) {
    test(name, () => {
      const own = found.filter(({ diagnostic }) => folderOf(diagnostic.file) === name);
      matchesFile(`fixtures/diagnostics/${name}/expected.txt`, own.map((item) => report(server, item)).join('\n'));
      const { code, severity } = catalogue[name];
      for (const path of Object.keys(sources).filter((path) => folderOf(path) === name && !path.endsWith('/base.ts'))) {
        const ours = own.map(({ diagnostic }) => diagnostic).filter((item) => item.file === path && isOurs(item));
        assert.deepEqual(
          [...new Set(ours.map((item) => `${item.category} ${item.code}`))],
          [`${severity} ${code}`],
          path,
        );
      }
    });
  }

  test('the compiler reports the same codes, spans and messages', () => {
    const { status, stdout, stderr } = app.attempt('node', 'print-diagnostics.cjs', ...Object.keys(configs));
    assert.equal(status, 0, stderr);
    const shown = (category) => found.map(({ diagnostic }) => diagnostic).filter((item) => item.category === category);
    assert.deepEqual(inOrder(JSON.parse(stdout)), shown('error'));
    assert.deepEqual(stderr.trim().split('\n').sort(), shown('warning').map(formatDiagnostic).sort());
  });

  test('each fix removes its diagnostic and brings no other', async () => {
    const kinds = new Set(found.flatMap(({ fixes }) => fixes.map(({ fixName }) => fixName)));
    assert.equal(kinds.size, 7);
    for (const kind of kinds) {
      const fixed = found.filter(({ fixes }) => fixes.some(({ fixName }) => fixName === kind));
      const changed = server.changed(
        fixed.flatMap(({ fixes }) => fixes.find(({ fixName }) => fixName === kind).changes),
      );
      const paths = [...new Set([...Object.keys(changed), ...fixed.map(({ diagnostic }) => diagnostic.file)])];
      const left = found.filter((item) => !fixed.includes(item) && paths.includes(item.diagnostic.file));
      const summary = ({ file, code, message }) => `${file}: TS${code}: ${message}`;
      await server.open(changed);
      const after = await everyDiagnostic(server, paths);
      for (const path of paths)
        assert.deepEqual(await server.at('syntacticDiagnosticsSync', path, 0), [], `${kind} in ${path}`);
      await server.open(sources);
      assert.deepEqual(
        after.map(summary),
        left.map(({ diagnostic }) => summary(diagnostic)),
        kind,
      );
    }
  });

  test.run();
}
