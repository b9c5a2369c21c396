// The additional kanji and symbols of ARIB STD-B24 volume 1 part 2, section 7.1, at their places in Unicode 5.2.

/** The geta mark, which Japanese print puts in place of a character that it lacks. */
export const GETA = "〓";
export const FIRST_ADDITIONAL_ROW = 85;

const cells = (...runs: string[]): string[] => Array.from(runs.join(""));

/** Unicode has none of these abbreviations. The longer ones take two cells. */
const INSTRUMENTS = [
  "(vn) (ob) (cb) (ce mb) (hp) (br) (p) (s) (ms) (t) (bs) (b) (tb) (tp)",
  "(ds) (ag) (eg) (vo) (fl) (ke y) (sa x) (sy n) (or g) (pe r)",
].flatMap((run) => run.split(" "));

/** Each row from its first cell. Compatibility ideographs are escaped, so that no editor normalises them. */
const ROWS = new Map<number, readonly string[]>([
  [
    85,
    cells(
      "㐂𠅘份仿侚俉傜儞冼㔟匇卡卬詹𠮷呍咖咜咩唎啊噲囤圳圴\ufa10墀姤娣婕寬\ufa11",
      "㟢庬弴彅德怗\ufa6b愰昤曈曙曺曻桒鿄椑椻橅檑櫛𣏌𣏾𣗄毱泠洮\ufa45涿淊淸\ufa46潞",
      "濹灤\ufa6c𤋮煇燁爀玟玨珉珖琛琡\ufa4a琦琪琬琹瑋㻚畵疁睲䂓磈磠祇禮鿆䄃",
    ),
  ],
  [86, cells("鿅秚稞筿簱䉤綋羡脘脺\ufa6d芮葛蓜蓬蕙藎蝕蟬蠋裵角諶跎辻迶郝鄧鄭醲鈳銈", "錡鍈閒雞餃饀髙鯖鷗麴麵")],
  [
    90,
    cells(
      "⛌⛍❗⛏⛐⛑〓⛒⛕⛓⛔〓〓〓〓🅿🆊〓〓⛖⛗⛘⛙⛚⛛⛜⛝⛞⛟⛠⛡⭕",
      "㉈㉉㉊㉋㉌㉍㉎㉏〓〓〓〓⒑⒒⒓🅊🅌🄿🅆🅋🈐🈑🈒🈓🅂🈔🈕🈖🅍🄱🄽⬛",
      "⬤🈗🈘🈙🈚🈛⚿🈜🈝🈞🈟🈠🈡🈢🈣🈤🈥🅎㊙🈀",
    ),
  ],
  [91, cells("⛣⭖⭗⭘⭙☓㊋〒⛨㉆㉅⛩࿖⛪⛫⛬♨⛭⛮⛯⚓✈⛰⛱⛲⛳⛴⛵🅗ⒹⓈ⛶", "🅟🆋🆍🆌🅹⛷⛸⛹⛺🅻☎⛻⛼⛽⛾🅼⛿")],
  [
    92,
    [
      ...cells("➡⬅⬆⬇⬯⬮年月日円㎡㎥㎝㎠㎤🄀⒈⒉⒊⒋⒌⒍⒎⒏⒐氏副元故前新🄁", "🄂🄃🄄🄅🄆🄇🄈🄉🄊㈳㈶㈲㈱㈹㉄▶◀〖〗⟐²³🄭"),
      ...INSTRUMENTS,
      ...cells("🄬🄫㉇🆐🈦℻"),
    ],
  ],
  [
    93,
    cells(
      "㈪㈫㈬㈭㈮㈯㈰㈷㍾㍽㍼㍻№℡〶⚾🉀🉁🉂🉃🉄🉅🉆🉇🉈🄪🈧🈨🈩🈔🈪🈫",
      "🈬🈭🈮🈯🈰🈱ℓ㎏㎐㏊㎞㎢㍱〓〓½↉⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅑⅒☀",
      "☁☂⛄☖☗⛉⛊♦♥♣♠⛋⨀‼⁉⛅☔⛆☃⛇⚡⛈〓⚞⚟♬☎",
    ),
  ],
  [
    94,
    cells(
      "ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ⑰⑱⑲⑳⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽⑾⑿㉑㉒㉓㉔",
      "🄐🄑🄒🄓🄔🄕🄖🄗🄘🄙🄚🄛🄜🄝🄞🄟🄠🄡🄢🄣🄤🄥🄦🄧🄨🄩㉕㉖㉗㉘㉙㉚",
      "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯❶❷❸❹❺❻❼❽❾❿⓫⓬㉛",
    ),
  ],
]);

/** Rows and cells count from 1. */
export function additionalCharacter(row: number, cell: number): string {
  return ROWS.get(row)?.[cell - 1] ?? GETA;
}
