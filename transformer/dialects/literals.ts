import { SQL_NULL } from '../../runtime/format.js';
import { booleanLiteral, numberLiteral, stringLiteral } from '../../runtime/sql/literal.js';
import { can } from '../ir/make.js';
import type { NodeOf } from '../ir/nodes.js';
import { isDouble } from '../ir/numbers.js';
import type { CompilerDialect } from './dialect.js';

export function literalText(dialect: CompilerDialect, node: NodeOf<'literal'>): string {
  const { name } = dialect;
  const { value } = node;
  if (can(node, SQL_NULL) || value == null) return dialect.nullOf?.(node) ?? 'null';
  if (typeof value === 'string') return stringLiteral(name, value);
  if (typeof value === 'boolean') return booleanLiteral(name, value);
  const digits = numberLiteral(name, value);
  if (typeof value === 'bigint' || !isDouble(node) || !Number.isSafeInteger(value)) return digits;
  return name === 'pg' ? `${digits}::float8` : digits.replace(/\d+/, name === 'mysql' ? '$&e0' : '$&.0');
}
