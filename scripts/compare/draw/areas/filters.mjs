// `[encode]` and `[decode]`, which need a shell.
import { changeFile } from '../edits.mjs';
import { ordinaryWork, visitClone } from '../ordinary-work.mjs';

const PATTERNS = ['**.txt', '*', 'd/**', 'a'];
const ENCODERS = ['tr a-z A-Z', 'pipe: tr a-z A-Z', 'tempfile: tr a-z A-Z < INFILE > OUTFILE', 'cat', '!'];
const DECODERS = ['tr A-Z a-z', 'tempfile: tr A-Z a-z < INFILE > OUTFILE', 'sed s/LINE/row/', '!'];

const filter = (commands) => (world) => (world.hasShell ? [world.pick(PATTERNS), world.pick(commands)] : undefined);

export default {
  weight: 1,
  async afterInit(world) {
    if (!world.hasShell) return;
    const pattern = world.pick(PATTERNS);
    await world.configure(`encode.${pattern}=${world.pick(ENCODERS)}`);
    await world.configure(`decode.${pattern}=${world.pick(DECODERS)}`);
  },
  settings: { 'encode.*': filter(ENCODERS), 'decode.*': filter(DECODERS) },
  activities: [...ordinaryWork(changeFile), [1, visitClone]],
};
