// The specs whose pixels are recorded, and the files that they read. Add cases freely, but do not edit one.
import { makeGif } from '../support/gifs.ts';
import { picture, svg } from '../support/pictures.ts';
import { camera, drawClip, screen, sprite } from './clips.ts';

function pngFiles(name, { width, height, frames }) {
  return Object.fromEntries(
    frames.map(({ rgba }, index) => {
      const draw = (pen) => {
        const image = pen.createImageData(width, height);
        image.data.set(rgba);
        pen.putImageData(image, 0, 0);
      };
      return [`${name}-${index}.png`, picture(draw, { width, height })];
    }),
  );
}

export const INPUTS = {
  ...pngFiles('camera', drawClip(camera, 80, 56, 6)),
  ...pngFiles('screen', drawClip(screen, 96, 56, 8)),
  ...pngFiles('sprite', drawClip(sprite, 64, 48, 5)),
  // Large and long enough to be split among threads, and to be sampled rather than read whole.
  ...pngFiles('large', drawClip(camera, 320, 240, 3)),
  ...pngFiles('long', drawClip(camera, 48, 40, 60)),
  'patches.gif': makeGif({
    width: 24,
    height: 16,
    frames: [
      { pixel: (x, y) => (x + y * 2) % 7, delay: 0 },
      { x: 4, y: 2, width: 9, height: 7, transparent: 7, disposal: 3, delay: 7, pixel: (x) => 6 + (x % 2) },
      { x: 10, y: 6, width: 8, height: 8, disposal: 2, delay: 25, pixel: () => 2 },
      { width: 4, height: 4, pixel: () => 3 },
    ],
  }),
  'ball.svg': svg(
    `<linearGradient id="sky"><stop stop-color="#124"/><stop offset="1" stop-color="#8cf"/></linearGradient>
     <rect width="64" height="40" fill="url(#sky)"/><circle cx="BALL_X" cy="20" r="9" fill="#BALL_FILL"/>`,
    { width: 64, height: 48 },
  ),
};

const clip = (name, output = '', rest = '') =>
  `[[frame]]\nimage = '${name}-*.png'\n[output]\n${output}\n${rest}`;
const BALL = `[svg]\nfile = 'ball.svg'
[[phase]]\nindex_end = 255\nsteps = 5\nreplace = { BALL_X = '{10 + 44 * t:.1f}', BALL_FILL = '{index:02X}4020' }
[[phase]]\nsteps = 3\nreplace = { BALL_X = '{32 + 20 * cos(t * pi):d}', BALL_FILL = 'ffcc00' }\n`;
const AUTO = "colours = 'auto'\ndither = 'auto'\nloss = 'auto'";
const DITHERS = ['auto', 'none', 'floyd_steinberg', 'sierra2', 'sierra2_4a', 'atkinson', 'bayer'];

export const CASES = {
  defaults: clip('camera'),
  ...Object.fromEntries(
    DITHERS.map((name) => [`dither-${name}`, clip('camera', `colours = 16\ndither = '${name}'`)]),
  ),
  'dither-bayer-0': clip('camera', "colours = 16\ndither = 'bayer:bayer_scale=0'"),
  'colours-2': clip('camera', 'colours = 2'),
  'colours-256': clip('camera', 'colours = 256'),
  'mode-full': clip('camera', "mode = 'full'"),
  'mode-single': clip('camera', "mode = 'single'\ncolours = 32"),
  'palette-add': clip('camera', 'colours = 8', "[palette]\nadd = ['#ff00ff', 'white']"),
  'palette-weighted': clip('screen', 'colours = 8', "[palette]\nweighted_frames = '2 4-5'\nrescue = 3"),
  'auto-camera': clip('camera', AUTO),
  'auto-screen': clip('screen', AUTO),
  'auto-large': clip('large', AUTO),
  'loss-30': clip('camera', 'loss = 30'),
  'loss-200': clip('camera', "loss = 200\ndither = 'floyd_steinberg'"),
  'loss-screen': clip('screen', 'loss = 80'),
  'max-size': clip('camera', "max_size = '6kb'"),
  'max-size-long': clip('long', `${AUTO}\nmax_size = '14kb'`),
  'shrink-colours': clip('camera', "colours = 256\nmax_size = 2000\nshrink = ['colours']"),
  'shrink-fps': clip('long', "max_size = 3000\nshrink = ['fps']"),
  'shrink-width': clip('long', "max_size = 3000\nshrink = ['width']"),
  transparent: clip('sprite'),
  'transparent-lossy': clip('sprite', `${AUTO}\nmax_size = '3kb'`),
  'scale-down': clip('camera', 'width = 50'),
  'scale-up': clip('sprite', 'height = 70'),
  'rotate-90': clip('camera', "rotate = 90\nflip = 'horizontal'"),
  'rotate-20': clip('sprite', "rotate = 20\nflip = 'vertical'"),
  brightness: clip('camera', 'brightness = 0.2'),
  reverse: clip('camera', "direction = 'reverse'\nslowdown = 1.5\nloop = 3"),
  boomerang: clip('screen', "direction = 'boomerang'\nhold = 1\nfps = 18\nloop = 'once'"),
  'fps-100': clip('long', 'fps = 100'),
  'gif-source': "[[frame]]\nimage = 'patches.gif'",
  collage: `[[frame]]\nimage = 'camera-0.png'\ndispose = 'none'\ndelay = 0.3
[[frame]]\nimage = 'sprite-1.png'\nposition = '30,20'\ndispose = 'previous'
[[frame]]\nimage = 'patches.gif'\nposition = '4,4'`,
  svg: BALL,
  'svg-scaled': `${BALL}[output]\nwidth = 100\nfps = 25\n${AUTO}`,
  captions: clip(
    'camera',
    'width = 160\nloss = 60',
    `[[caption]]\ntext = 'Hello, world!'\nto = 0.3
[[caption]]\ntext = 'Lines that wrap round'\nfont = 'assistant-extrabold.ttf'\nsize = 20\nwrap = true
align = 'center'\nplacement = 'tc'\ncolour = 'yellow'\nbackground = '#0008'\nfrom = 0.2`,
  ),
  'captions-moving': clip(
    'screen',
    '',
    `[[caption]]\ntext = 'Scroll'\nsize = 16\nscroll = true
[[caption]]\ntext = 'Tilt'\nsize = 18\nangle = -15\nanchor = 'mm'\nplacement = '48,20'\nstroke_colour = 'red'`,
  ),
  shapes: clip(
    'camera',
    '',
    `[[overlay]]\nshape = 'rectangle'\nbox = '30:20:4:4'\nradius = 5\ndash = [6, 4]
[[overlay]]\nshape = 'ellipse'\nbox = '20:14:50:4'\nfill = '#f008'
[[overlay]]\nshape = 'arrow'\npoints = ['6,50', '40,30']\nstroke_colour = 'red'\nfrom = 0.2
[[overlay]]\nshape = 'line'\npoints = ['0,0', '80,56']\nstroke_width = 1
[[overlay]]\nshape = 'polygon'\npoints = ['50,50', '60,30', '75,52']\nfill = 'blue'\nto = 0.2
[[overlay]]\nshape = 'pie'\nbox = '20:20:30:30'\nangles = [30, 300]\nfill = 'gold'
[[overlay]]\nshape = 'arc'\nbox = '20:20:56:24'\nangles = [0, 200]
[[overlay]]\nshape = 'chord'\nbox = '16:16:4:26'\nangles = [90, 330]`,
  ),
  'contrast-saturation-sharpen': clip('camera', 'contrast = 1.2\nsaturation = 1.5\nsharpen = 1'),
  'watermark-and-blur': clip(
    'screen',
    '',
    "[[overlay]]\nimage = 'sprite-0.png'\nwidth = 30\nopacity = 0.7\n[[overlay]]\nblur = '40:20:26:12'",
  ),
};
