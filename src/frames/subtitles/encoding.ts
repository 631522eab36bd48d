// Subtitles still circulate in the old code page of their language, with nothing to say which it is.
import { decodeText, detectEncoding } from '../../system/text.ts';

/** A code page, and the characters beyond ASCII that one of its languages uses most. */
type Language = readonly [encoding: string, common: string];

const WESTERN: readonly string[] = [
  'éèàçêâîôûùëïœ«»',
  'äöüß',
  'áéíóúñü¿¡',
  'ãõçáéíóúâêôà',
  'àèéìòù',
  'åäöæøé',
  'áðéíóúýþæö',
];
const OTHER_LATIN: readonly Language[] = [
  ['windows-1250', 'ąćęłńóśźż'],
  ['windows-1250', 'áčďéěíňóřšťúůýžľô'],
  ['windows-1250', 'áéíóöőúüű'],
  ['windows-1250', 'ăâîşţ'],
  ['windows-1250', 'čćđšž'],
  ['windows-1254', 'çğıöşüi̇'],
];
const NON_LATIN: readonly Language[] = [
  ['windows-1251', 'оеаинтсрвлкмдпуяыь'],
  ['windows-1253', 'αοιετσνηυρπκμλάέίό'],
  ['windows-1255', 'יוהלארתבמשנםע'],
  ['windows-1256', 'اليمونرتبةعدهأك'],
  ['shift_jis', 'のいはにをたとてしなでかがるっすんれらもうまこだりあくよおさ'],
  ['gb18030', '的我你是了不们这一他么在有个好来人那要会就什没到说吗为想能上去'],
  ['big5', '的我你是了不們這一他麼在有個好來人那要會就什沒到說嗎為想能上去'],
  ['euc-kr', '이다는가고지에어요하아그을나은서도리의해니기한게거내안세사'],
];
// Western text is the most usual, so another reading has to be clearly better.
const WESTERN_HEAD_START = 0.15;

export function decodeSubtitles(bytes: Uint8Array): string {
  const western = decodeText(bytes);
  if (detectEncoding(bytes) !== 'windows-1252') return western;

  // In Latin scripts, letters beyond ASCII mostly stand alone among plain ones; in others they make words.
  const inRuns = western.match(/\P{ASCII}{3,}/gu)?.join('').length ?? 0;
  const isLatin = inRuns < (western.match(/\P{ASCII}/gu)?.length ?? 0) / 2;
  let best = {
    text: western,
    score: isLatin ? WESTERN_HEAD_START + Math.max(...WESTERN.map((common) => shareOf(common, western))) : 0,
  };
  for (const [encoding, common] of isLatin ? OTHER_LATIN : NON_LATIN) {
    const text = new TextDecoder(encoding).decode(bytes);
    const score = shareOf(common, text);
    if (score > best.score) best = { text: decodeText(Buffer.from(text)), score };
  }
  return best.text;
}

function shareOf(common: string, text: string): number {
  const telling = text.toLowerCase().match(/[^\p{ASCII}\s‘-‟–—…、。，！？]/gu) ?? [];
  return telling.length === 0
    ? 1
    : telling.filter((letter) => common.includes(letter)).length / telling.length;
}
