// Starts the preview page. `store/` holds what it knows, as signals; the other folders hold the components that show it.
import { render } from 'preact';
import { App } from './app.tsx';
import { guardUnsavedText } from './editor/unsaved-text.ts';
import { followGif } from './store/gif.ts';
import { runPlayer } from './store/player.ts';
import { followProject } from './store/project.ts';
import { followSession } from './store/session.ts';
import { followSpec } from './store/spec.ts';
import { listenForKeys } from './ui/keys.ts';

followProject();
followSession();
followGif();
followSpec();
guardUnsavedText();
runPlayer();
listenForKeys();
render(<App />, document.body);
