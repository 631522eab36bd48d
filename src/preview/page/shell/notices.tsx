// What the page has to say about itself: that the watcher has stopped, or that an edit was not saved.
import type { JSX } from 'preact';
import { isOffline } from '../store/project.ts';

export function Notices(): JSX.Element {
  return (
    <p id="offline" class="banner" role="alert" hidden={!isOffline.value}>
      The watcher has stopped. This page will carry on when <code>gifbuild watch</code> runs again.
    </p>
  );
}
