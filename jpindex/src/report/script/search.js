import { data } from "./state.js";

/** Characters that people write for one another, each followed by the one that stands for both. */
const ALIKE = new Map(
  "ぁあ ぃい ぅう ぇえ ぉお っつ ゃや ゅゆ ょよ ゎわ ゕか ゖけ ゐい ゑえ ぢじ づず ゔぶ 髙高 﨑崎 澤沢 國国 鐵鉄 龍竜 廣広 濱浜 會会"
    .split(" ")
    .map(([written, usual]) => [written, usual]),
);

/** Each row of the syllabary, after the consonant of its romanisation. */
const SYLLABLES = new Map(
  "-あいうえお kかきくけこ gがぎぐげご sさしすせそ zざじずぜぞ tたちつてと dだぢづでど nなにぬねの hはひふへほ bばびぶべぼ pぱぴぷぺぽ mまみむめも yや-ゆ-よ rらりるれろ wわ---を"
    .split(" ")
    .flatMap(([consonant, ...row]) =>
      row.map((kana, at) => [kana, consonant.replace("-", "") + "aiueo"[at]]),
    ),
);
const HEPBURN = new Map(
  Object.entries({ し: "shi", じ: "ji", ち: "chi", つ: "tsu", ふ: "fu", ん: "n" }),
);

/**
 * Text in hiragana and small letters of one width, with repeats written out, and no spaces or marks.
 * @param {string} text
 */
const unmarked = (text) =>
  text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/株式会社|\(株\)|[^\p{L}\p{N}]|ー/gu, "")
    .replace(/[ァ-ヶヽヾ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
    .replace(/(.)[ゝ々]/g, "$1$1")
    .replace(/(.)ゞ/g, "$1$1\u3099")
    .normalize();

/** @param {string} text */
const folded = (text) => [...unmarked(text)].map((it) => ALIKE.get(it) ?? it).join("");

/**
 * A name's kana in Latin letters, so that Toyota finds トヨタ where the data has no English name.
 * @param {string} name
 */
const romanised = (name) =>
  [...unmarked(name)]
    .map((kana) => HEPBURN.get(kana) ?? SYLLABLES.get(kana) ?? kana)
    .join("")
    .replace(
      /(sh|ch|j)?i([ゃゅょ])/g,
      (_, lead, kana) => (lead ?? "y") + "auo"["ゃゅょ".indexOf(kana)],
    )
    .replace(/っ(.)/g, "$1$1");

/** A code as vendors write it: 7203, 72030, 7203.T, 7203 JP Equity or TYO:7203. */
const WRITTEN_CODE = /^(?:tyo|tse)?(\d[\da-z]{3})0?(?:t|jp|jt)?(?:equity)?$/;

/** @type {Map<string, string[]>} */
const spellings = new Map();

/** @param {string} code */
function spellingsOf(code) {
  const [english, japanese] = data.stocks[code] ?? [];
  const known = spellings.get(code) ?? [
    ...[code, japanese ?? "", english ?? ""].map(folded),
    romanised(japanese ?? ""),
  ];
  spellings.set(code, known);
  return known;
}

/**
 * The stocks that match: a whole code or name first, then those that begin so, then the rest.
 * @type {(codes: string[], typed: string) => string[]}
 */
export function matching(codes, typed) {
  const query = folded(typed);
  if (!query) return [];
  const wanted = query.match(WRITTEN_CODE)?.[1];
  const withCode = folded(typed.trim().replace(/^\S+/, ""));
  const closeness = (/** @type {string} */ code) => {
    const names = spellingsOf(code);
    if (names[0] === wanted || names.includes(query)) return 0;
    // A row that was copied from a table has the code and then the name.
    if (query === names[0] + withCode && names.some((name) => name.includes(withCode))) return 0;
    if (names.some((name) => name.startsWith(query))) return 1;
    return names.some((name) => name.includes(query)) ? 2 : 3;
  };
  const found = codes.map(closeness);
  return [0, 1, 2].flatMap((wantedCloseness) =>
    codes.filter((_, at) => found[at] === wantedCloseness),
  );
}
