import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type ts from 'typescript';
import type * as Classic from '../classic/index.js';
import type { Compiler } from './compiler.js';
import type * as Native from '../native/index.js';
import { findUp, installCommand, manifestOf } from '../projects/packages.js';
import { SetupError } from '../setup-error.js';

/* eslint-disable @typescript-eslint/no-require-imports -- A project needs the code for its own compiler alone. */

/** The 6.0 API under another name, which projects on 7 had to install before we could use 7 itself. */
const BRIDGE = '@typescript/typescript6';

interface Installed {
  readonly manifest: string;
  readonly version: string;
}

function find(folder: string, name: string): Installed | undefined {
  try {
    const from = createRequire(join(folder, 'package.json'));
    const manifest = findUp(dirname(from.resolve(name)), 'package.json') as string;
    return { manifest, version: manifestOf(dirname(manifest)).version ?? '' };
  } catch {
    return undefined;
  }
}

function classicIn({ manifest }: Installed, folder: string): typeof ts {
  const compiler = createRequire(manifest)('./') as typeof ts;
  const [major, minor] = compiler.version.split('.').map(Number);
  if (major > 4 || (major === 4 && minor >= 9)) return compiler;
  throw new SetupError(`TypeScript ${compiler.version} is too old. Run: ${installCommand(folder, '-D typescript')}`);
}

const isNative = ({ version }: Installed): boolean => parseInt(version, 10) >= 7;

/** A file may lie outside the project that builds it. */
const installed = (folder: string, name: string): Installed | undefined =>
  find(folder, name) ?? find(process.cwd(), name);

/** For a host that has a program of TypeScript 6 or earlier. */
export function loadClassic(folder: string): typeof ts {
  const found = ['typescript', BRIDGE].map((name) => installed(folder, name)).find((one) => one && !isNative(one));
  if (found) return classicIn(found, folder);
  throw new SetupError(`This tool needs TypeScript 6 or earlier. Run: ${installCommand(folder, `-D ${BRIDGE}`)}`);
}

const known = new Map<string, Compiler>();

function open(found: Installed, folder: string): Compiler {
  if (!known.has(found.manifest)) {
    const compiler = isNative(found)
      ? (require('../native/index.js') as typeof Native).nativeCompiler(found.manifest, found.version)
      : (require('../classic/index.js') as typeof Classic).classicCompiler(classicIn(found, folder), found.manifest);
    known.set(found.manifest, compiler);
  }
  return known.get(found.manifest) as Compiler;
}

/** The project's own TypeScript, or the bridge where that is missing or is a 7 that we cannot use. */
export function loadCompiler(folder: string): Compiler {
  const [own, bridge] = ['typescript', BRIDGE].map((name) => installed(folder, name));
  try {
    if (own) return open(own, folder);
  } catch (error) {
    if (!own || !isNative(own)) throw error;
    if (!bridge) {
      throw new SetupError(
        `This version of drizzle-hybrid does not understand TypeScript ${own.version}: ${(error as Error).message.split('\n')[0]}. ` +
          `Upgrade drizzle-hybrid, or run: ${installCommand(folder, '-D typescript@~7.1')}`,
      );
    }
  }
  if (bridge) return open(bridge, folder);
  throw new SetupError(
    `TypeScript is not installed, and hybrids are compiled with it. Run: ${installCommand(folder, '-D typescript')}`,
  );
}
