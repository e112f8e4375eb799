// Times three.js on a GLB's first clip as `keyline bench` times us, and prints the same JSON.
//
//     node tests/bench/three_pose.mjs NODE_MODULES FILE.glb
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [modules, file] = process.argv.slice(2);
const from = (path) => import(pathToFileURL(resolve(modules, path)));
const { AnimationMixer, REVISION } = await from('three/build/three.module.js');
const { GLTFLoader } = await from('three/examples/jsm/loaders/GLTFLoader.js');

const ROUNDS = 7;
const POSES_A_ROUND = 20;

const start = performance.now();
const gltf = await new GLTFLoader().parseAsync(new Uint8Array(readFileSync(file)).buffer, '');
const clip = gltf.animations[0];
const mixer = new AnimationMixer(gltf.scene);
mixer.clipAction(clip).play();
mixer.update(0);
gltf.scene.updateMatrixWorld();
const loadMs = performance.now() - start;
const nodes = gltf.parser.json.nodes.length;

function nsANode(advance) {
  const rounds = Array.from({ length: ROUNDS }, () => {
    const began = performance.now();
    for (let i = 0; i < POSES_A_ROUND; ++i) {
      advance();
      gltf.scene.updateMatrixWorld();
    }
    return ((performance.now() - began) * 1e6) / POSES_A_ROUND / nodes;
  });
  return rounds.sort((a, b) => a - b)[ROUNDS >> 1];
}

let state = 1;
function scrubTime() {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return (clip.duration * state) / 2 ** 32;
}

console.log(JSON.stringify({
  version: `r${REVISION}`,
  load_ms: loadMs,
  play_ns_per_node: nsANode(() => mixer.update(1 / 60)),
  scrub_ns_per_node: nsANode(() => mixer.setTime(scrubTime())),
}));
