// Fuzzes the parsers with a new seed: `npm run fuzz`, or `npm run fuzz -- 120` for so many seconds on each.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { fileURLToPath } from 'node:url';

const seconds = process.argv[2] ?? '30';
if (!/^[1-9]\d*$/.test(seconds)) {
  console.error(`Give the seconds for each parser as a whole number, not "${seconds}".`);
  process.exit(2);
}
const seed = process.env.SEED ?? String(randomInt(2 ** 31));
console.log(`To repeat this run: SEED=${seed} npm run fuzz -- ${seconds}`);

const { status } = spawnSync(
  process.execPath,
  ['node_modules/vitest/vitest.mjs', 'run', '--typecheck.enabled=false', 'test/limits/fuzz.test.ts'],
  {
    cwd: fileURLToPath(new URL('..', import.meta.url)),
    env: { ...process.env, SEED: seed, FUZZ_SECONDS: seconds },
    stdio: 'inherit',
  },
);
process.exit(status ?? 1);
