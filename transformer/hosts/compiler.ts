import { createRequire } from 'node:module';
import { join } from 'node:path';
import type ts from 'typescript';
import { installCommand } from './packages.js';
import { SetupError } from './setup-error.js';

function load(folder: string, name: string): typeof ts | undefined {
  const from = createRequire(join(folder, 'package.json'));
  let path: string;
  try {
    path = from.resolve(name);
  } catch {
    return undefined;
  }
  return from(path) as typeof ts;
}

/** The project's own TypeScript, or the 6.0 API under its other name where that is 7 or missing. */
export function loadCompiler(folder: string): typeof ts {
  let own: typeof ts | undefined;
  // A file may lie outside the project that builds it.
  for (const from of [folder, process.cwd()]) {
    const found = load(from, 'typescript');
    own ??= found;
    const compiler = found && 'createProgram' in found ? found : load(from, '@typescript/typescript6');
    if (!compiler) continue;
    const [major, minor] = compiler.version.split('.').map(Number);
    if (major > 4 || (major === 4 && minor >= 9)) return compiler;
    throw new SetupError(
      `TypeScript ${compiler.version} is too old. Run: ${installCommand(folder, '-D typescript@6')}`,
    );
  }
  const cause = own ? `TypeScript ${own.version} has no API for transformers` : 'TypeScript is not installed';
  throw new SetupError(
    `${cause}, and hybrids are compiled with one. Run: ${installCommand(folder, '-D @typescript/typescript6')}`,
  );
}
