// The site in a frame, loaded again whenever it may have changed.
import { computed } from '@preact/signals';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { connections, project } from '../store/project.ts';
import { view } from '../store/view.ts';

/** A save changes the site twice: with the spec, and with its GIF. */
const RELOAD_DELAY_MS = 150;

const siteRevision = computed(() => `${connections.value} ${project.value?.siteRevision}`);

/** It stays mounted behind the other views, so that it keeps its page. */
export function SiteView(): JSX.Element {
  const frame = useRef<HTMLIFrameElement>(null);
  const loaded = useRef<string>(undefined);
  const isShown = view.value === 'site';
  const revision = siteRevision.value;
  useEffect(() => {
    const element = frame.current;
    if (!element || !isShown || loaded.current === revision) return undefined;
    // There is no document to reload before the first visit, or after a link to another site.
    const canReload = element.contentDocument?.URL.startsWith(location.origin);
    const load = (): void => {
      loaded.current = revision;
      if (canReload) element.contentDocument?.location.reload();
      else element.src = '/site/';
    };
    const timer = setTimeout(load, canReload ? RELOAD_DELAY_MS : 0);
    return () => clearTimeout(timer);
  }, [isShown, revision]);
  return (
    <div id="site" hidden={!isShown}>
      <p>
        Scheduled GIFs are included here, and this copy is never published.{' '}
        <a href="/site/" target="_blank" rel="noopener">
          Open it in a tab
        </a>
      </p>
      <iframe id="site-frame" ref={frame} title="The site" />
    </div>
  );
}
