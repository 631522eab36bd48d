// A video to a GIF by one peer, as a command: pipeline.js PEER VIDEO START SECONDS FOLDER
// The recipe runs gifsicle again, with 10 more loss each time, until the GIF fits. The others have no size limit,
// and get one pass.
import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const [peer, video, start, seconds, folder] = process.argv.slice(2);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const run = (program, ...args) =>
  execFileSync(program, args, { cwd: folder, stdio: 'pipe', maxBuffer: 2 ** 26 });
const ffmpeg = (...args) =>
  run('ffmpeg', '-v', 'error', '-y', '-ss', start, '-t', seconds, '-i', video, ...args);
const CHAIN = 'fps=18,scale=480:-2,hqdn3d';

if (peer === 'recipe') {
  ffmpeg('-vf', `${CHAIN},palettegen=max_colors=74:stats_mode=diff`, 'palette.png');
  const dither = 'paletteuse=dither=bayer:bayer_scale=3:diff_mode=rectangle';
  ffmpeg('-i', 'palette.png', '-filter_complex', `[0:v]${CHAIN}[v];[v][1:v]${dither}`, 'raw.gif');
  for (let loss = 20; loss <= 200; loss += 10) {
    run('gifsicle', '-O3', `--lossy=${loss}`, '-o', 'out.gif', 'raw.gif');
    if (statSync(`${folder}/out.gif`).size <= 0.45 * 2 ** 20 * seconds) break;
  }
} else if (peer === 'ffmpeg') {
  ffmpeg('-vf', `${CHAIN},split[a][b];[a]palettegen[p];[b][p]paletteuse`, 'out.gif');
} else if (peer === 'gifski') {
  ffmpeg('-vf', CHAIN, '-compression_level', '0', 'frame%04d.png');
  const binary = { darwin: 'macos/gifski', win32: 'windows/gifski.exe' }[process.platform] ?? 'debian/gifski';
  const frames = readdirSync(folder).filter((name) => name.startsWith('frame'));
  run(
    here(`node_modules/gifski/bin/${binary}`),
    '--fps',
    '18',
    '--quality',
    '70',
    '-o',
    'out.gif',
    ...frames,
  );
} else {
  const gray = ffmpeg(
    '-vf',
    CHAIN,
    '-pix_fmt',
    'rgba',
    '-f',
    'rawvideo',
    'clip.rgba',
    '-vf',
    CHAIN,
    '-frames',
    '1',
    '-pix_fmt',
    'gray',
    '-f',
    'rawvideo',
    '-',
  );
  run(
    process.execPath,
    here('encode.js'),
    'sharp',
    '10',
    'clip.rgba',
    '480',
    String(gray.length / 480),
    '56',
    'out.gif',
  );
}
