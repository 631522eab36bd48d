// The page's layout.
import type { JSX } from 'preact';
import { FootageView } from './footage/footage-view.tsx';
import { GifList } from './list/gif-list.tsx';
import { Panel } from './panel/panel.tsx';
import { Header } from './shell/header.tsx';
import { Notices } from './shell/notices.tsx';
import { Problems } from './shell/problems.tsx';
import { SiteView } from './shell/site-view.tsx';
import { Stage } from './stage/stage.tsx';
import { currentSlug } from './store/project.ts';
import { view } from './store/view.ts';
import { Transport } from './timeline/transport.tsx';

export function App(): JSX.Element {
  return (
    <>
      <GifList />
      <main>
        <Notices />
        <Header />
        <Problems />
        <CurrentView />
        <SiteView />
      </main>
    </>
  );
}

function CurrentView(): JSX.Element | null {
  const slug = currentSlug.value;
  if (view.value === 'site') return null;
  if (view.value === 'footage' && slug !== undefined) return <FootageView key={slug} slug={slug} />;
  return (
    <div id="viewer">
      <Stage />
      <Transport />
      <Panel />
    </div>
  );
}
