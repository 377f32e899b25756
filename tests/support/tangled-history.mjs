import { seededRandom } from '../../scripts/seeded-random.mjs';

const NAMES = ['a', 'b.txt', 'src/c', 'src/d', 'src/deep/e', 'lib/F', 'lib/g', 'README'];

/** A script for real hg: seeded random edits, copies, renames, grafts and merges, on several heads and two roots. */
export function tangledHistory(seed, steps) {
  const below = seededRandom(seed * 7919);
  const name = () => NAMES[below(NAMES.length)];
  const at = () => `$((${below(1000)} % count))`;
  const edit = (step) => `edit ${name()} ${below(12) + 1} word${step}`;
  const actions = [
    edit,
    edit,
    (step) => `${edit(step)}; ${edit(step)}; chmod ${below(2) ? '+' : '-'}x ${name()}`,
    (step) => `hg update -qC ${at()}; ${edit(step)}`,
    () => `hg rename -q ${name()} ${name()}`,
    (step) => `hg copy -q ${name()} ${name()}; ${edit(step)}`,
    () => `hg remove -q ${name()}`,
    () => `hg merge -q -t :union ${at()} || hg resolve -qam`,
    () => `hg merge -q -t :other 'last(heads(all()) - .)' || hg resolve -qam`,
    () => `hg graft -q -t :other ${at()} || hg update -qC .`,
  ];
  const lines = Array.from({ length: steps }, (_, step) => {
    const action = step === steps >> 1 ? `hg update -qC null; ${edit(step)}` : actions[below(actions.length)](step);
    return `count=$(hg log -T x | wc -c); { ${action}; hg commit -qAm 'Step ${step}' -d '${step}0000 0'; } 2> /dev/null || true`;
  });
  return String.raw`
    hg init .
    edit() { mkdir -p "$(dirname $1)"; [ -e $1 ] || seq 12 > $1; sed -i "$2s/$/ $3/" $1; }
    for name in ${NAMES.slice(0, 5).join(' ')}; do edit $name 1 first; done; hg commit -qAm First -d '0 0'
    ${lines.join('\n')}
  `;
}
