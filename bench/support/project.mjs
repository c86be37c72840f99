// A project of many models, for the compiler and the editor.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { folderInside, writeFiles } from '../../test/support/files.mjs';
import { pluginEntry } from '../../test/support/packed.mjs';
import { root } from '../../test/support/paths.mjs';

/** One table and its model. No two models have the same text, and there are no queries to dilute the plugin's share. */
export const modelSource = (n) => `import { Model, expressions, hybrid } from 'drizzle-hybrid';
import { boolean, doublePrecision, integer, pgTable, serial, text, timestamp } from 'drizzle-orm/pg-core';

export const items${n} = pgTable('items_${n}', {
  id: serial().primaryKey(),
  first: text().notNull(),
  last: text(),
  start: integer().notNull(),
  end: integer().notNull(),
  price: doublePrecision().notNull(),
  discount: doublePrecision(),
  active: boolean().notNull(),
  createdAt: timestamp().notNull(),
  count${n}: integer().notNull(),
});

export class Item${n} extends Model(items${n}) {
  @hybrid
  get length() {
    return this.end - this.start;
  }
  set length(value) {
    this.end = this.start + value;
  }

  @hybrid
  get radius() {
    return Math.abs(this.length) / 2;
  }

  @hybrid
  get netPrice() {
    return this.price * (1 - (this.discount ?? 0));
  }

  @hybrid
  get total() {
    return this.count${n} * this.netPrice;
  }

  @hybrid
  get fullName() {
    return this.last === null ? this.first : \`\${this.first} \${this.last}\`;
  }

  @hybrid
  get initial() {
    return this.first.trim().charAt(0);
  }

  @hybrid
  get isOnSale() {
    return this.active && this.discount !== null && this.discount > 0;
  }

  @hybrid
  get year() {
    return this.createdAt.getUTCFullYear();
  }

  @hybrid
  get size() {
    const units = this.count${n};
    if (units > ${100 + n}) return 'large';
    return units > 10 ? 'medium' : 'small';
  }

  @hybrid
  contains(point: number) {
    return this.start <= point && point <= this.end;
  }
}

export const item${n} = expressions(Item${n});
`;

const compilerOptions = {
  target: 'es2022',
  module: 'node20',
  strict: true,
  skipLibCheck: true,
  types: [],
  rootDir: 'src',
  outDir: 'dist',
};

/** The rest of an application: a file of typed queries and plain code, over one of the models. */
const serviceSource = (n, model) => `import { and, asc, eq, gt, inArray } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
import { item${model} as item, items${model} as items } from './item${model}.js';

export interface Filter${n} {
  readonly ids?: readonly number[];
  readonly least?: number;
  readonly page: number;
}

export class Service${n} {
  constructor(private readonly db: NodePgDatabase) {}

  async list({ ids, least = ${n}, page }: Filter${n}) {
    const rows = await this.db
      .select({ id: items.id, name: item.fullName, total${n}: item.total })
      .from(items)
      .where(and(ids && inArray(items.id, [...ids]), gt(item.total, least)))
      .orderBy(asc(items.id))
      .limit(20)
      .offset(page * 20);
    return new Map(rows.map((row) => [row.id, { ...row, label: row.name.toUpperCase() }]));
  }

  async retire(id: number): Promise<boolean> {
    const changed = await this.db.update(items).set({ active: false }).where(eq(items.id, id)).returning({ id${n}: items.id });
    return changed.length > 0;
  }
}
`;

/**
 * Writes a project and gives its folder. With and without the plugin, only the tsconfig entry differs. `others` is the
 * number of files that are no models, and `typescript` the checkout's package that stands as the project's compiler.
 */
export function createProject(models, { plugin, options, others = 0, typescript }) {
  const folder = folderInside('bench');
  writeFiles(folder, {
    'package.json': { type: 'module' },
    'tsconfig.json': {
      compilerOptions: { ...compilerOptions, ...options, plugins: plugin ? [pluginEntry] : [] },
      include: ['src'],
    },
    ...Object.fromEntries(Array.from({ length: models }, (_, n) => [`src/item${n}.ts`, modelSource(n)])),
    ...Object.fromEntries(
      Array.from({ length: others }, (_, n) => [`src/service${n}.ts`, serviceSource(n, n % models)]),
    ),
  });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/drizzle-hybrid'), 'junction');
  if (typescript)
    symlinkSync(join(root, 'node_modules', typescript), join(folder, 'node_modules/typescript'), 'junction');
  return folder;
}
