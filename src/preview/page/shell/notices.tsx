// What the page has to say about itself: that the watcher has stopped, or that an edit was not saved.
import type { JSX } from 'preact';
import { notice } from '../store/notice.ts';
import { isOffline } from '../store/project.ts';
import { Icon } from '../ui/icon.tsx';

export function Notices(): JSX.Element {
  const dismiss = (): void => {
    notice.value = undefined;
  };
  return (
    <>
      <p id="offline" class="banner" role="alert" hidden={!isOffline.value}>
        The watcher has stopped, so nothing can be saved. This page will carry on when{' '}
        <code>gifbuild watch</code> runs again.
      </p>
      {notice.value && (
        <p id="refusal" class="banner" role="alert">
          {notice.value}
          <button type="button" class="dismiss" aria-label="Dismiss" onClick={dismiss}>
            <Icon name="close" />
          </button>
        </p>
      )}
    </>
  );
}
