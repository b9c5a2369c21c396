// The parts of Japan that warnings name.

export interface Area {
  readonly name: string;
  readonly japanese: string;
  /** Of its main town, in degrees north and east. */
  readonly latitude: number;
  readonly longitude: number;
  /** Its prefecture's code in emergency broadcasts. */
  readonly code: number;
}

// prettier-ignore
const ROWS = [
  ["Hokkaido Center", "北海道道央", 43.06, 141.35, 0x16b], ["Hokkaido South", "北海道道南", 41.77, 140.73, 0x16b],
  ["Hokkaido North", "北海道道北", 43.77, 142.37, 0x16b], ["Hokkaido East", "北海道道東", 42.98, 144.38, 0x16b],
  ["Aomori", "青森", 40.82, 140.74, 0x467], ["Iwate", "岩手", 39.7, 141.15, 0x5d4],
  ["Miyagi", "宮城", 38.27, 140.87, 0x758], ["Akita", "秋田", 39.72, 140.1, 0xac6],
  ["Yamagata", "山形", 38.24, 140.36, 0xe4c], ["Fukushima", "福島", 37.75, 140.47, 0x1ae],
  ["Ibaraki", "茨城", 36.34, 140.45, 0xc69], ["Tochigi", "栃木", 36.57, 139.88, 0xe38],
  ["Gunma", "群馬", 36.39, 139.06, 0x98b], ["Saitama", "埼玉", 35.86, 139.65, 0x64b],
  ["Chiba", "千葉", 35.6, 140.12, 0x1c7], ["Tokyo", "東京", 35.69, 139.69, 0xaac],
  ["Izu Islands", "伊豆諸島", 34.08, 139.53, 0xaac], ["Ogasawara", "小笠原", 27.09, 142.19, 0xaac],
  ["Kanagawa", "神奈川", 35.45, 139.64, 0x56c], ["Niigata", "新潟", 37.9, 139.02, 0x4ce],
  ["Toyama", "富山", 36.7, 137.21, 0x539], ["Ishikawa", "石川", 36.59, 136.63, 0x6a6],
  ["Fukui", "福井", 36.07, 136.22, 0x92d], ["Yamanashi", "山梨", 35.66, 138.57, 0xd4a],
  ["Nagano", "長野", 36.65, 138.18, 0x9d2], ["Gifu", "岐阜", 35.39, 136.72, 0xa65],
  ["Shizuoka", "静岡", 34.98, 138.38, 0xa5a], ["Aichi", "愛知", 35.18, 136.91, 0x966],
  ["Mie", "三重", 34.73, 136.51, 0x2dc], ["Shiga", "滋賀", 35, 135.87, 0xce4],
  ["Kyoto", "京都", 35.02, 135.76, 0x59a], ["Osaka", "大阪", 34.69, 135.52, 0xcb2],
  ["Hyogo", "兵庫", 34.69, 135.18, 0x674], ["Nara", "奈良", 34.69, 135.83, 0xa93],
  ["Wakayama", "和歌山", 34.23, 135.17, 0x396], ["Tottori", "鳥取", 35.5, 134.24, 0xd23],
  ["Shimane", "島根", 35.47, 133.05, 0x31b], ["Okayama", "岡山", 34.66, 133.93, 0x2b5],
  ["Hiroshima", "広島", 34.4, 132.46, 0xb31], ["Tokushima", "徳島", 34.07, 134.56, 0xe62],
  ["Kagawa", "香川", 34.34, 134.04, 0x9b4], ["Ehime", "愛媛", 33.84, 132.77, 0x19d],
  ["Kochi", "高知", 33.56, 133.53, 0x2e3], ["Yamaguchi", "山口", 34.19, 131.47, 0xb98],
  ["Fukuoka", "福岡", 33.61, 130.42, 0x62d], ["Saga", "佐賀", 33.25, 130.3, 0x959],
  ["Nagasaki", "長崎", 32.75, 129.87, 0xa2b], ["Kumamoto", "熊本", 32.79, 130.74, 0x8a7],
  ["Oita", "大分", 33.24, 131.61, 0xc8d], ["Miyazaki", "宮崎", 31.91, 131.42, 0xd1c],
  ["Kagoshima", "鹿児島", 31.56, 130.56, 0xd45], ["Amami Islands", "奄美群島", 28.38, 129.49, 0xd45],
  ["Okinawa main islands", "沖縄本島", 26.21, 127.68, 0x372], ["Daito Island", "大東島", 25.83, 131.23, 0x372],
  ["Miyako Island", "宮古島", 24.81, 125.28, 0x372], ["Yaeyama", "八重山", 24.34, 124.16, 0x372],
] as const;

/** The 56 areas of the earthquake warning, in the order of ARIB STD-B46 table 3-37. */
export const AREAS: readonly Area[] = ROWS.map(([name, japanese, latitude, longitude, code]) => ({
  name,
  japanese,
  latitude,
  longitude,
  code,
}));

/** The area code of an emergency broadcast for all who receive it. */
export const EVERYWHERE = 0x34d;

interface CodedArea {
  readonly name: string;
  readonly japanese: string;
  /** For a wide area, the codes of its prefectures. */
  readonly covers?: readonly number[];
}

const codesOf = (names: string): number[] =>
  AREAS.filter(({ name }) => names.split(" ").includes(name)).map(({ code }) => code);

/** The area codes of emergency broadcasts, from Japan's Notification No. 405 of 1985. Later entries replace earlier ones. */
export const CODED_AREAS: ReadonlyMap<number, CodedArea> = new Map<number, CodedArea>([
  ...[...AREAS].reverse().map((area) => [area.code, area] as const),
  [0x16b, { name: "Hokkaido", japanese: "北海道" }],
  [0x372, { name: "Okinawa", japanese: "沖縄" }],
  [EVERYWHERE, { name: "Everywhere", japanese: "全域" }],
  [0x5a5, { name: "Kanto", japanese: "関東", covers: codesOf("Ibaraki Tochigi Gunma Saitama Chiba Tokyo Kanagawa") }],
  [0x72a, { name: "Chukyo", japanese: "中京", covers: codesOf("Gifu Aichi Mie") }],
  [0x8d5, { name: "Kinki", japanese: "近畿", covers: codesOf("Shiga Kyoto Osaka Hyogo Nara Wakayama") }],
  [0x699, { name: "Tottori and Shimane", japanese: "鳥取・島根", covers: codesOf("Tottori Shimane") }],
  [0x553, { name: "Okayama and Kagawa", japanese: "岡山・香川", covers: codesOf("Okayama Kagawa") }],
]);

/** An area code that has no name, such as `0x6AA`. */
export function areaCodeText(code: number): string {
  return `0x${code.toString(16).toUpperCase().padStart(3, "0")}`;
}
