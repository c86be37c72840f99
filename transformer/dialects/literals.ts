import { SQL_NULL } from '../../runtime/shape.js';
import { numberLiteral } from '../../runtime/sql/literal.js';
import { can } from '../ir/make.js';
import type { NodeOf } from '../ir/nodes.js';
import { isDouble } from '../ir/numbers.js';
import type { CompilerDialect } from './dialect.js';
import { fromFragment, sql, type Template } from './template.js';

export function literalText(dialect: CompilerDialect, node: NodeOf<'literal'>): Template {
  const { literals } = dialect.runtime;
  const { value } = node;
  if (can(node, SQL_NULL) || value == null) return sql`${dialect.nullOf(node)}`;
  if (typeof value === 'string') return fromFragment(literals.string(value));
  if (typeof value === 'boolean') return sql`${literals.boolean(value)}`;
  return sql`${typeof value === 'number' && isDouble(node) ? literals.double(value) : numberLiteral(dialect.runtime, value)}`;
}
