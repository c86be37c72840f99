import type ts from 'typescript';
import { formatWithFrame } from '../transformer/hosts/compilers/format.js';
import type { Syntax } from '../transformer/model/compiler.js';

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A diagnostic with its code frame, in colour where the stream shows it. */
export const framed = (compiler: Syntax, diagnostic: ts.Diagnostic, stream: NodeJS.WriteStream): string =>
  formatWithFrame(compiler, diagnostic, Boolean(stream.isTTY) && stream.hasColors());
