import type { Dialect as Name } from '../../runtime/format.js';
import type { Dialect } from './dialect.js';
import { mysql } from './mysql.js';
import { postgres } from './postgres.js';
import { sqlite } from './sqlite.js';

export const dialects: Readonly<Record<Name, Dialect>> = { pg: postgres, mysql, sqlite };

export const isDialect = (name: string): name is Name => Object.hasOwn(dialects, name);

export const DIALECTS = Object.keys(dialects) as Name[];
