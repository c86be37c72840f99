// Packs editors/vscode/ to drizzle-hybrid.vsix, or to the path that is given. It installs what the extension needs.
import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const out = resolve(process.argv[2] ?? 'drizzle-hybrid.vsix');
const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');
process.chdir(fileURLToPath(new URL('../editors/vscode', import.meta.url)));
const run = (program, ...args) =>
  execFileSync(program, args, { stdio: 'inherit', shell: program === 'npm' && process.platform === 'win32' });

run('npm', 'install', '--no-package-lock', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund');
run(process.execPath, tsc);
buildSync({
  absWorkingDir: process.cwd(),
  entryPoints: ['extension.ts'],
  outdir: 'dist',
  bundle: true,
  minify: true,
  platform: 'node',
  external: ['vscode'],
});
copyFileSync('../../LICENSE', 'LICENSE');
try {
  run(
    process.execPath,
    'node_modules/@vscode/vsce/vsce',
    'package',
    '--no-dependencies',
    '--allow-missing-repository',
    '--out',
    out,
  );
} finally {
  rmSync('LICENSE');
}
