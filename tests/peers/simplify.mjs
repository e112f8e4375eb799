// Compares `keyline convert --simplify` with glTF-Transform's `resample` on each file's first clip.
// The worst node error that `resample` causes becomes our tolerance, and three.js measures both
// written files.
//
//     node tests/peers/simplify.mjs KEYLINE NODE_MODULES RESAMPLE_TOLERANCE FILE.glb...
//
// NODE_MODULES holds three, @gltf-transform/core and @gltf-transform/functions.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [keyline, modules, resampleTolerance, ...files] = process.argv.slice(2);
const from = (path) => import(pathToFileURL(resolve(modules, path)));
const THREE = await from('three/build/three.module.js');
const { GLTFLoader } = await from('three/examples/jsm/loaders/GLTFLoader.js');
const { Logger, NodeIO } = await from('@gltf-transform/core/dist/index.js');
const { resample } = await from('@gltf-transform/functions/dist/index.js');

/** A prime, so that the times fall at every place between the keys. */
const LOOKS = 1009;

async function open(file) {
  const loader = new GLTFLoader().register(() => ({ name: 'no images', loadTexture: async () => null }));
  const gltf = await loader.parseAsync(new Uint8Array(readFileSync(file)).buffer, '');
  const clip = gltf.animations[0];
  const mixer = new THREE.AnimationMixer(gltf.scene);
  const action = mixer.clipAction(clip).play();
  const nodes = [];
  gltf.scene.traverse((node) => nodes.push(node));
  return {
    nodes,
    times: clip.tracks.flatMap((track) => [...track.times]),
    duration: clip.duration,
    pose(time) {
      action.time = time;
      mixer.update(0);
      gltf.scene.updateMatrixWorld(true);
    },
  };
}

/** The furthest that any node and any vertex strays, at every key and between them. */
function compare(original, changed) {
  const even = Array.from({ length: LOOKS }, (_, i) => (original.duration * i) / LOOKS);
  const [a, b] = [new THREE.Vector3(), new THREE.Vector3()];
  const worst = { node: 0, vertex: 0 };
  for (const time of new Set([...original.times, ...even])) {
    original.pose(time);
    changed.pose(time);
    original.nodes.forEach((node, index) => {
      const other = changed.nodes[index];
      a.setFromMatrixPosition(node.matrixWorld);
      worst.node = Math.max(worst.node, a.distanceTo(b.setFromMatrixPosition(other.matrixWorld)));
      for (let v = 0; node.isMesh && v < node.geometry.attributes.position.count; ++v) {
        node.getVertexPosition(v, a).applyMatrix4(node.matrixWorld);
        other.getVertexPosition(v, b).applyMatrix4(other.matrixWorld);
        worst.vertex = Math.max(worst.vertex, a.distanceTo(b));
      }
    });
  }
  return worst;
}

const folder = mkdtempSync(join(tmpdir(), 'simplify-'));
const rows = {};
try {
  for (const file of files) {
    const [theirFile, ourFile] = [join(folder, 'theirs.glb'), join(folder, 'ours.glb')];
    const io = new NodeIO().setLogger(new Logger(Logger.Verbosity.ERROR));
    const document = await io.read(file);
    await io.write(theirFile, await document.transform(resample({ tolerance: Number(resampleTolerance) })));
    const [original, theirs] = [await open(file), await open(theirFile)];
    const theirError = compare(original, theirs);

    const tolerance = theirError.node.toPrecision(2);
    const started = performance.now();
    execFileSync(keyline, ['convert', resolve(file), ourFile, '--simplify', tolerance], { stdio: 'pipe' });
    const seconds = (performance.now() - started) / 1000;
    const ours = await open(ourFile);
    const ourError = compare(original, ours);

    const rounded = (number) => Number(number.toPrecision(2));
    rows[basename(file)] = {
      keys: original.times.length,
      resample: theirs.times.length,
      'its node error': rounded(theirError.node),
      'its vertex error': rounded(theirError.vertex),
      keyline: ours.times.length,
      'node error': rounded(ourError.node),
      'vertex error': rounded(ourError.vertex),
      seconds: rounded(seconds),
    };
    if (Math.max(ourError.node, ourError.vertex) > Number(tolerance)) {
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.table(rows);
