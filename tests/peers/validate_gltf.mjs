// Converts each file to .glb and to .gltf, and runs the Khronos validator on the results. It fails
// on an error that the input did not have, and if converting a result again changes its size.
//
//     node tests/peers/validate_gltf.mjs KEYLINE NODE_MODULES FILE... [-- CONVERT_OPTION...]
//
// NODE_MODULES holds gltf-validator.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';

const [keyline, modules, ...words] = process.argv.slice(2);
const split = words.includes('--') ? words.indexOf('--') : words.length;
const [files, options] = [words.slice(0, split), words.slice(split + 1)];
const validator = createRequire(import.meta.url)(resolve(modules, 'gltf-validator'));

const [ERROR, WARNING] = [0, 1];

async function issuesOf(file) {
  const read = (path) => new Uint8Array(readFileSync(path));
  const report = await validator.validateBytes(read(file), {
    maxIssues: 0,
    externalResourceFunction: async (uri) => read(join(dirname(file), decodeURIComponent(uri))),
  });
  return report.issues.messages;
}

/** Those of `after` that outnumber their kind in `before`. Their places may have been renumbered. */
function added(before, after, severity) {
  const known = new Map();
  before.forEach(({ code }) => known.set(code, (known.get(code) ?? 0) + 1));
  return after.filter(({ code, severity: its }) => {
    known.set(code, (known.get(code) ?? 0) - 1);
    return its === severity && known.get(code) < 0;
  });
}

/** Of a file and those that were written beside it. */
function bytesWith(file) {
  const found = readdirSync(dirname(file), { recursive: true }).map((name) => statSync(join(dirname(file), name)));
  return found.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
}

const convert = (...args) => execFileSync(keyline, ['convert', ...args], { stdio: 'pipe', encoding: 'utf8' });

const scratch = mkdtempSync(join(tmpdir(), 'validate-'));
const rows = {};
try {
  for (const file of files) {
    const before = file.endsWith('.json') ? [] : await issuesOf(file);
    for (const ending of ['glb', 'gltf']) {
      const [first, second] = [1, 2].map(() => join(mkdtempSync(join(scratch, 'out-')), `model.${ending}`));
      convert(resolve(file), first, ...options);
      convert(first, second);
      const after = await issuesOf(first);
      const [errors, warnings] = [added(before, after, ERROR), added(before, after, WARNING)];
      const name = `${basename(file)} to .${ending}`;
      for (const { code, pointer, message } of [...errors, ...warnings].slice(0, 5)) {
        console.error(`${name}: ${code} at ${pointer}: ${message}`);
      }
      const growth = bytesWith(second) - bytesWith(first);
      rows[name] = { bytes: bytesWith(first), growth, 'new errors': errors.length, 'new warnings': warnings.length };
      if (errors.length > 0 || growth !== 0) {
        process.exitCode = 1;
      }
    }
  }
} finally {
  rmSync(scratch, { recursive: true });
}
console.table(rows);
