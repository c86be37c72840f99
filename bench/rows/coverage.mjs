// The share of everyday getters that compile with only the decorator added. test/language/everyday.test.mjs runs them.
import { hybridsIn, refusedOn } from '../../test/language/everyday.mjs';
import { dialects } from '../../test/support/compile.mjs';

export default function* () {
  const names = hybridsIn('coverage.ts').map((label) => label.split('.')[1]);
  for (const dialect of dialects) {
    const compiled = names.filter((name) => !refusedOn(dialect).has(name)).length;
    const share = (100 * compiled) / names.length;
    yield {
      work: `${dialect}: ${compiled} of ${names.length} getters compile`,
      unit: '%',
      ours: share,
      target: '> 85%',
      holds: share > 85,
    };
  }
}
