// Exports a scene, plays it in three.js, and compares its camera with `keyline sample` of the scene.
//
//     node tests/peers/camera_three.mjs KEYLINE NODE_MODULES SCENE CAMERA [CONVERT_OPTION...]
//
// NODE_MODULES holds three, whose own loader does not play zoom.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [keyline, modules, scene, cameraName, ...options] = process.argv.slice(2);
const from = (path) => import(pathToFileURL(resolve(modules, path)));
const THREE = await from('three/build/three.module.js');
const { GLTFLoader } = await from('three/examples/jsm/loaders/GLTFLoader.js');

/** A prime, so that the times fall at every place between the keys. */
const STEPS = 1009;
const [MOST_MM, MOST_DEGREES] = [1, 0.05];

const run = (...args) => execFileSync(keyline, args, { stdio: 'pipe', maxBuffer: Infinity });

function exported() {
  const folder = mkdtempSync(join(tmpdir(), 'camera-'));
  try {
    run('convert', resolve(scene), join(folder, 'out.glb'), ...options);
    return new Uint8Array(readFileSync(join(folder, 'out.glb'))).buffer;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function placeOf(matrix) {
  const [position, rotation] = [new THREE.Vector3(), new THREE.Quaternion()];
  matrix.decompose(position, rotation, new THREE.Vector3());
  return { position, rotation: rotation.normalize() };
}

const loader = new GLTFLoader().register(() => ({ name: 'no images', loadTexture: async () => null }));
const gltf = await loader.parseAsync(exported(), '');
const camera = gltf.cameras.find((found) => found.userData.name === cameraName);
const mixer = new THREE.AnimationMixer(gltf.scene);
const action = mixer.clipAction(gltf.animations[0]).play();

let [mm, degrees] = [0, 0];
const { samples } = JSON.parse(run('sample', resolve(scene), '--steps', `${STEPS}`, '--node', cameraName));
for (const { time, nodes } of samples) {
  action.time = time;
  mixer.update(0);
  camera.updateWorldMatrix(true, false);
  const [ours, theirs] = [placeOf(new THREE.Matrix4().fromArray(nodes[0].world)), placeOf(camera.matrixWorld)];
  mm = Math.max(mm, 1000 * ours.position.distanceTo(theirs.position));
  degrees = Math.max(degrees, THREE.MathUtils.radToDeg(ours.rotation.angleTo(theirs.rotation)));
}
console.log(`three.js r${THREE.REVISION}: at most ${mm.toFixed(2)} mm and ${degrees.toFixed(3)} degrees off`);
process.exitCode = mm <= MOST_MM && degrees <= MOST_DEGREES ? 0 : 1;
