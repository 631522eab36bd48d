// Loaded before the command, so that chokidar behaves as it does on the system in WATCH_AS.
const real = Object.getOwnPropertyDescriptor(process, 'platform');
Object.defineProperty(process, 'platform', { value: process.env.WATCH_AS });
await import('chokidar');
Object.defineProperty(process, 'platform', real);
