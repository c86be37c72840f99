import type { SqlType } from '../format.js';
import { byObject } from '../remember.js';
import { traitsOfText } from './foreign-text.js';
import { q, withTraits, type Fragment } from './fragment.js';
import { Kit } from './kit.js';

const traitsOfTemplate = /* @__PURE__ */ byObject(traitsOfText);

const SHARED_TYPES: Readonly<Record<string, SqlType>> = {
  'longtext character set utf8mb4': 'string',
  'decimal(65)': 'bigint',
  double: 'double',
  bigint: 'integer',
};

/** The `$` of code in format 1, which states no traits and names the type of a shared value as MySQL does. */
export class KitOfFormat1 extends Kit {
  override sql(strings: readonly string[], ...fragments: readonly Fragment[]): Fragment {
    return withTraits(q(strings, ...fragments), traitsOfTemplate(strings));
  }

  override share(fragment: Fragment, type: string, body: (shared: Fragment) => Fragment): Fragment {
    return super.share(fragment, SHARED_TYPES[type], body);
  }
}
