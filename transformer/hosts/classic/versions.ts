import type ts from 'typescript';
import { hasModels } from '../../emit/plan.js';
import type { ClassicContext } from '../../model/context.js';
import { fingerprintOf, hashOfText } from './fingerprint.js';

/** Watch, incremental and `-b` builds emit a file again when its version differs from the one on record. */
type Versioned = ts.SourceFile & { version?: string };

/** A watcher reuses a file, whose first version must come back once it no longer has models. */
const originals = new WeakMap<ts.SourceFile, string>();

/**
 * TypeScript's version of a file is a hash of its text, but a model's SQL has constants and column types of other
 * files in it. This makes the version cover those too. It also differs from what a plain `tsc` has recorded.
 */
export function versionModels(context: ClassicContext): void {
  for (const file of context.program.getSourceFiles() as readonly Versioned[]) {
    if (file.isDeclarationFile || file.version === undefined) continue;
    if (!originals.has(file)) originals.set(file, file.version);
    file.version = hasModels(context, file) ? fingerprintOf(context, file) : originals.get(file);
  }
}

export const versionOf = (file: Versioned): string => file.version ?? hashOfText(file);

/** Whether the compiler keeps what it found in an earlier build. */
export const reusesBuilds = ({ incremental, composite, watch, tscBuild }: ts.CompilerOptions): boolean =>
  Boolean(incremental || composite || watch || tscBuild);
