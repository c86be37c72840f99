// The package as users get it: packed once per run, and installed outside the checkout, by npm unless the run is offline.
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { attempt, run } from './command.mjs';
import { folderOutside, writeFiles } from './files.mjs';
import { root } from './paths.mjs';
import { once } from './session.mjs';

/** The plugin entry of a user's tsconfig. */
export const pluginEntry = {
  name: 'drizzle-hybrid/language-service',
  transform: 'drizzle-hybrid/transformer',
  transformProgram: true,
};

/** The path of the tarball, packed from the dist/ that is already built. */
export const tarball = once(() => {
  const folder = folderOutside('pack');
  const name = run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder], { cwd: root });
  return join(folder, name.trim().split('\n').at(-1));
});

/** `{ name: version }` for packages of the checkout, so that an application installs the same ones. */
export function pinned(...names) {
  const version = (name) => JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version;
  return Object.fromEntries(names.map((name) => [name, version(name)]));
}

function unpack(folder) {
  const cwd = join(folder, 'node_modules/drizzle-hybrid');
  rmSync(cwd, { recursive: true, force: true });
  mkdirSync(cwd, { recursive: true });
  run('tar', ['-xzf', tarball(), '--strip-components=1'], { cwd });
}

/** With KEEP_INSTALLS=<folder>, installs stay there between runs, and only our own package is renewed. */
function keptFolder(dependencies) {
  const { KEEP_INSTALLS, TEST_WORKER } = process.env;
  if (!KEEP_INSTALLS || 'drizzle-hybrid' in dependencies) return undefined;
  const name = createHash('sha256')
    .update(JSON.stringify(Object.entries(dependencies)))
    .digest('hex')
    .slice(0, 12);
  return join(KEEP_INSTALLS, `${name}-${TEST_WORKER}`);
}

/** What npm would install with the default dependencies, made from the tarball and the checkout's packages. */
function installOffline(folder, names) {
  const modules = join(folder, 'node_modules');
  unpack(folder);
  const manifest = (name) => JSON.parse(readFileSync(join(modules, name, 'package.json'), 'utf8'));
  for (const name of names) {
    const [from, to] = [join(root, 'node_modules', name), join(modules, name)];
    mkdirSync(dirname(to), { recursive: true });
    // tsserver looks for plugins beside its own real path.
    if (name === 'typescript') cpSync(from, to, { recursive: true });
    else symlinkSync(from, to, 'junction');
  }
  mkdirSync(join(modules, '.bin'));
  for (const name of ['drizzle-hybrid', 'typescript', 'ts-patch'])
    for (const [command, path] of Object.entries(manifest(name).bin))
      symlinkSync(join(modules, name, path), join(modules, '.bin', command));
}

/** Keeps the tools from calling home. */
const QUIET = {
  NEXT_TELEMETRY_DISABLED: '1',
  WRANGLER_SEND_METRICS: 'false',
  WRANGLER_HIDE_BANNER: 'true',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  DO_NOT_TRACK: '1',
};

const DEFAULTS = ['drizzle-orm', 'typescript', 'ts-patch', '@types/node', '@libsql/client'];

const installs = new Map();

/**
 * A folder in which drizzle-hybrid, drizzle-orm, typescript, ts-patch, @types/node and @libsql/client are installed.
 * `dependencies` adds to them or replaces them, and `undefined` leaves one out. Equal requests share one install.
 */
export function install(dependencies = {}) {
  const all = {
    'drizzle-hybrid': `file:${tarball()}`,
    ...pinned(...DEFAULTS),
    ...dependencies,
  };
  const key = JSON.stringify(all, Object.keys(all).sort());
  if (!installs.has(key)) {
    const isOffline = !process.env.TEST_ALL && Object.keys(dependencies).length === 0;
    const folder = (!isOffline && keptFolder(dependencies)) || folderOutside('install');
    // The editor offers imports only from packages that are listed.
    writeFiles(folder, { 'package.json': { private: true, dependencies: all } });
    if (isOffline) installOffline(folder, DEFAULTS);
    else if (existsSync(join(folder, 'node_modules/.package-lock.json'))) unpack(folder);
    else run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund'], { cwd: folder });
    installs.set(key, folder);
  }
  return installs.get(key);
}

/**
 * A new application with the given files, in a folder of its own under a shared install. It is an ES module package
 * unless `files` has a package.json. `run` and `attempt` start `node` or an installed command, such as `tspc`, in it.
 */
export function application(files, dependencies) {
  const installed = install(dependencies);
  const folder = mkdtempSync(join(installed, 'app-'));
  writeFiles(folder, { 'package.json': { private: true, type: 'module' }, ...files });
  const env = { ...QUIET, PATH: join(installed, 'node_modules/.bin') + delimiter + process.env.PATH };
  return {
    folder,
    /** The folder that holds node_modules. */
    installed,
    /** For starting a long-lived process of one's own. */
    env,
    write: (more) => writeFiles(folder, more),
    read: (path) => readFileSync(join(folder, path), 'utf8'),
    run: (program, ...args) => run(program, args, { cwd: folder, env }),
    attempt: (program, ...args) => attempt(program, args, { cwd: folder, env }),
  };
}
