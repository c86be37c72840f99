import type ts from 'typescript';
import { infinity } from '../../ir/infinity.js';
import { literal } from '../../ir/make.js';
import type { Node } from '../../ir/nodes.js';
import type { Found } from '../found.js';
import type { Lowering } from '../lowering.js';
import { usesNewRule } from './guards.js';

function warn({ warnings }: Found, node: ts.Node, cause: string): void {
  if (!warnings.some((other) => other.name === 'infinity-is-null' && other.node === node))
    warnings.push({ name: 'infinity-is-null', node, cause });
}

/** Warns of the `Infinity` with this index. */
export function warnOfInfinity(found: Found, index: number): void {
  const cause = 'returns Infinity or computes with it, which gives NULL in SQL, where every comparison is then false';
  warn(found, found.infinities[index], cause);
}

/** Whether the source shows that `definition()` is given this body. */
function isDefined({ subject, program }: Lowering): boolean {
  if (subject.role === 'inline') return subject.name === 'definition';
  const call = new RegExp(`\\bdefinition\\([^)]*['"]${subject.name.replace(/\W/g, '\\$&')}['"]`);
  return program.getSourceFiles().some((file) => !file.isDeclarationFile && call.test(file.text));
}

/** `Infinity` or `-Infinity`, as the source has it at `at`. */
export function infinityAt(cx: Lowering, value: number, at: ts.Node): Node {
  if (isDefined(cx))
    warn(cx.found, at, 'uses Infinity, which is NULL in a definition, where every comparison with it is false');
  return usesNewRule(cx) ? infinity(value, cx.found.infinities.push(at) - 1) : literal(value);
}
