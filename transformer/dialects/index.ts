import type { DialectName } from '../../runtime/dialects/index.js';
import type { CompilerDialect } from './dialect.js';
import { mysql } from './mysql.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

export const dialects: Readonly<Record<DialectName, CompilerDialect>> = { pg: postgres, mysql, sqlite };

export const isDialect = (name: string): name is DialectName => Object.hasOwn(dialects, name);

export const DIALECTS = Object.keys(dialects) as DialectName[];
