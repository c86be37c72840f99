// The package as users get it: packed once per run, and installed outside the checkout, by npm unless the run is offline.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { hashOf } from './reuse/cache.mjs';
import { attempt, run } from './command.mjs';
import { folderOutside, writeFiles } from './files.mjs';
import { root } from './paths.mjs';
import { once } from './session.mjs';
import { cloneFolder, sharedFolder } from './reuse/shared.mjs';

/** The plugin entry of a user's tsconfig. */
export const pluginEntry = {
  name: 'drizzle-hybrid/language-service',
  transform: 'drizzle-hybrid/transformer',
  transformProgram: true,
};

const DEFAULTS = ['drizzle-orm', 'typescript', 'ts-patch', '@types/node', '@libsql/client'];

/** The path of the tarball, packed from the dist/ that is already built. */
export const tarball = once(() => {
  const folder = sharedFolder('pack', (destination) => {
    mkdirSync(destination);
    run('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', destination], { cwd: root });
  });
  return join(folder, readdirSync(folder)[0]);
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

/**
 * npm installs each set of packages once in a run. A worker gets a clone, so that no other's caches and watchers disturb it.
 * With KEEP_INSTALLS=<folder>, installs stay there between runs, and only our own package is renewed.
 */
function installOnline(folder, dependencies) {
  const { 'drizzle-hybrid': ours, ...others } = dependencies;
  const isPacked = ours === `file:${tarball()}`;
  function npmInstall(cwd) {
    writeFiles(cwd, { 'package.json': { private: true, dependencies } });
    run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
    placeBun(cwd);
  }
  if (!isPacked) return npmInstall(folder);
  const name = `install-${hashOf(Object.entries(others).sort())}`;
  cloneFolder(sharedFolder(name, npmInstall, { canBeKept: true }), folder);
  if (process.env.KEEP_INSTALLS) unpack(folder);
}

/** Until its install script has run, Bun's package has a small script that only says so. */
const isProgram = (path) => existsSync(path) && statSync(path).size > 1e6;

/** npm may leave out the install script that puts Bun in its place. */
export function placeBun(folder) {
  const cwd = join(folder, 'node_modules/bun');
  if (existsSync(cwd) && !isProgram(join(cwd, 'bin/bun.exe'))) run('node', ['install.js'], { cwd });
}

/** What npm would install with the default dependencies, made from the tarball and the checkout's packages. */
function installOffline(folder, dependencies) {
  // The editor offers imports only from packages that are listed.
  writeFiles(folder, { 'package.json': { private: true, dependencies } });
  const modules = join(folder, 'node_modules');
  unpack(folder);
  const manifest = (name) => JSON.parse(readFileSync(join(modules, name, 'package.json'), 'utf8'));
  for (const name of DEFAULTS) {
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

/** As `dependencies`: the default packages, taken from the checkout even in a run that may use npm. */
export const FROM_CHECKOUT = Object.freeze({});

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
  const isOffline = dependencies === FROM_CHECKOUT || (!process.env.TEST_ALL && Object.keys(dependencies).length === 0);
  const key = JSON.stringify([isOffline, Object.entries(all).sort()]);
  if (!installs.has(key)) {
    const folder = folderOutside('install');
    if (isOffline) installOffline(folder, all);
    else installOnline(folder, all);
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
  const env = {
    ...QUIET,
    PATH: join(installed, 'node_modules/.bin') + delimiter + process.env.PATH,
    // A ts-patch that is linked from the checkout would share its cache, and its locks, with other workers.
    TSP_CACHE_DIR: join(installed, 'node_modules/.cache/ts-patch'),
  };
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
