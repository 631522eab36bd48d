// Starts the preview page. `store/` holds what it knows, as signals; the other folders hold the components that show it.
import { render } from 'preact';
import { App } from './app.tsx';
import { followGif } from './store/gif.ts';
import { runPlayer } from './store/player.ts';
import { followProject } from './store/project.ts';
import { listenForKeys } from './ui/keys.ts';

followProject();
followGif();
runPlayer();
listenForKeys();
render(<App />, document.body);
