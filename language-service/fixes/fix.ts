import type { DiagnosticName } from '../../transformer/diagnostics/catalogue.js';
import type { Finding } from '../../transformer/diagnostics/finding.js';
import type { Context } from '../../transformer/model/context.js';
import type { Edit } from '../edits/edit.js';

export interface Proposal {
  readonly description: string;
  readonly edits: readonly Edit[];
}

/** One kind of quick fix. It proposes nothing where its result would not compile. */
export interface Fix {
  readonly name: string;
  /** The title under which it is applied to a whole file, if that makes sense. */
  readonly all?: string;
  answers(name: DiagnosticName): boolean;
  propose(context: Context, found: Finding): Proposal | undefined;
}
