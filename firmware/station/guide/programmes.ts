// What the test station claims to show. All of it is invented.
import type { Genre } from "../../signalling/listings.ts";

/** The title and the description share a descriptor, so together they may have 248 bytes of UTF-8. */
export interface Show {
  /** ISO 639-2. */
  readonly language: string;
  readonly genre: Genre;
  /** A multiple of 5, and under 160. */
  readonly minutes: number;
  readonly title: string;
  readonly description: string;
  readonly minimumAge?: number;
}

export interface Repertoire {
  /** It closes each quarter of the day, and is as long as the time that is left. */
  readonly bulletin: Show;
  readonly shows: readonly Show[];
}

const inLanguage =
  (language: string) =>
  (genre: Genre, minutes: number, title: string, description: string, minimumAge?: number): Show => ({
    language,
    genre,
    minutes,
    title,
    description,
    minimumAge,
  });
const en = inLanguage("eng");
const ja = inLanguage("jpn");
const es = inLanguage("spa");
const pt = inLanguage("por");
const el = inLanguage("gre");
const ru = inLanguage("rus");

// prettier-ignore
export const HD_REPERTOIRE: Repertoire = {
  bulletin: en("news", 10, "Rooftop News", "The headlines from home and abroad, followed by the weather as seen from the top of the building."),
  shows: [
    en("film", 110, "The Lighthouse Keeper's Bicycle", "A keeper who has not left his rock in thirty years wins a bicycle in a raffle, and sets out along the coast to return it."),
    en("film", 125, "Night Train to Nowhere Much", "Six strangers board the last sleeper of the winter. At dawn there are seven. Thriller.", 15),
    en("drama", 60, "Harbour Street", "The ferry is late, the bakery is for sale, and Nora finds a letter that was posted in 1974."),
    en("drama", 50, "Inspector Quill", "A crossword setter vanishes, and tomorrow's puzzle seems to know why.", 12),
    en("show", 45, "Beat the Kettle", "Two families answer all that they can before the water boils. The winners take home the teapot."),
    en("show", 30, "Whose Shed Is This?", "The panel rummages through a famous guest's garden shed and tries to name its owner."),
    en("sport", 120, "Football: Northgate v Old Quay", "Live from Gasworks Lane, where the visitors have not won since the floodlights went up."),
    en("factual", 55, "A Year in the Hedge", "Hidden cameras follow a wren, a dormouse and eleven thousand beetles through four seasons."),
    en("children", 15, "Pip and the Paper Moon", "Pip folds a boat from yesterday's newspaper, and sails to wherever the headlines say."),
    en("leisure", 30, "One Pan, Ten Minutes", "Lemon and butter-bean stew, and what to do with half a cabbage."),
    en("news", 40, "The Long View", "One story of the week in depth, with the people who were there."),
    en("music", 60, "Live from the Boiler Room Stairs", "A brass band, a harpist and a choir of bus drivers share the best echo in town."),
    ja("drama", 45, "坂の上の喫茶店🈑", "港町の小さな喫茶店。閉店を決めた朝、四十年前の常連客が扉を開ける。"),
    ja("factual", 50, "深海の灯り🈔🈑", "水深二千メートル。自ら光る生き物たちの会話を、超高感度カメラがとらえた。"),
    ja("children", 25, "🈟ロボットのポン太", "お手伝いロボットのポン太が、はじめてのおつかいに出かけます。"),
    ja("show", 35, "ご近所クイズ王", "商店街の名物店主たちが、町内の難問に挑む。優勝賞品はコロッケ一年分。"),
  ],
};

// prettier-ignore
export const WIDE_REPERTOIRE: Repertoire = {
  bulletin: ja("news", 10, "屋上ニュース・天気🈑", "国内外の最新ニュースと、あすの天気、洗濯物の乾きやすさをお伝えします。"),
  shows: [
    ja("leisure", 55, "各駅停車の旅🈑", "海沿いを走る一両編成に乗って、無人駅の駅弁と足湯をめぐります。"),
    ja("leisure", 25, "きょうの小鉢", "大根一本を使い切る。皮のきんぴらと、ゆず香るふろふき大根。"),
    ja("sport", 90, "新春 港町駅伝🈢", "灯台から魚市場まで、五つの区間を十八チームがたすきでつなぐ。"),
    ja("film", 105, "映画「雪の日の郵便屋」🈑", "宛名のない一通の手紙を届けるため、新人配達員が雪深い峠を越える。"),
    ja("drama", 60, "深夜二時の探偵🈡", "最終回。消えた終電の謎がついに解ける。時刻表に残された最後の暗号とは。", 15),
    ja("children", 20, "ねこの駅長さん", "きょうは落とし物がいっぱい。駅長のミケは持ち主を見つけられるかな。"),
    ja("arts", 30, "手しごと百景🈞", "藍を育て、糸を染めて七十年。山あいの工房の一年を見つめる。"),
    en("factual", 60, "How Bridges Stay Up", "An engineer crosses the country with a box of spaghetti, and explains every span on the way."),
    en("sport", 45, "Curling Tonight", "The best of the day's play, with every sweep in slow motion."),
    en("leisure", 40, "Gardens in the Sky", "Tomatoes on the ninth floor, bees on the twelfth, and a pear tree that came up in the lift."),
    en("show", 50, "The Great Repair-Off", "Four amateurs have an afternoon to mend a jukebox, a cuckoo clock and each other's mistakes."),
    es("drama", 55, "La casa de los girasoles", "Inés vuelve al pueblo para vender la casa de su abuela, pero alguien sigue regando el jardín."),
    es("leisure", 30, "¿Qué hay de cena?", "Empanadas de maíz, ají de la huerta y un postre de piña en diez minutos."),
    pt("music", 45, "Samba na Laje", "Violão, cavaquinho e pôr do sol: a roda de samba mais alta de São Paulo."),
    pt("sport", 35, "Futebol de Várzea", "Os gols, as defesas e as confusões da rodada nos campos do bairro."),
  ],
};

// prettier-ignore
export const CLASSIC_REPERTOIRE: Repertoire = {
  bulletin: en("news", 10, "Yesterday's Newsreel", "What made the news on this day sixty years ago, in a very confident voice."),
  shows: [
    en("film", 95, "The Man Who Mislaid Tuesday", "A punctual bank clerk wakes on Wednesday to find himself engaged, promoted and wanted in Belgium. Comedy, in black and white."),
    en("film", 85, "It Came from the Aerial", "Something is living in the static between channels, and it wants a bigger set.", 16),
    en("drama", 50, "The Misses Featherstone", "A new curate comes to tea, and the good china is not where it should be."),
    en("music", 75, "Symphony for a Wet Afternoon", "The Municipal Orchestra plays Sibelius and Dvořák in the Winter Gardens."),
    en("music", 30, "Music of the Test Card", "Light orchestral favourites for those who like to watch the circle."),
    en("arts", 40, "Painting with Mabel", "Mabel shows how to rescue a seascape by turning it upside down."),
    en("arts", 25, "A Poem Before the Kettle", "Readers choose the verses that they have known by heart since school."),
    en("children", 20, "Captain Turnip", "The captain and his crew of root vegetables dig for the lost city of Compost."),
    en("show", 35, "Variety at the Pier", "Jugglers, a crooner, and a dog that can almost count."),
    en("sport", 65, "Great Snooker Finals", "The last frame of a famous match. For those watching in monochrome, the colours are named."),
    ja("drama", 55, "時代劇 からくり同心🈞", "江戸の町に夜ごと現れる茶運び人形。同心・平九郎がその仕掛けを追う。"),
    ja("music", 45, "なつかしの歌謡アワー🈑", "レコード針の音とともに、昭和の名曲をリクエストでお届けします。"),
    ja("arts", 30, "寄席の午後", "古典落語を一席。長屋の大家と店子が、屋根の修理をめぐって大騒ぎ。"),
    el("factual", 50, "Τα νησιά του ανέμου", "Ένα ταξίδι στους ανεμόμυλους και τους φάρους του Αιγαίου."),
    ru("arts", 70, "Зимний вечер в балете", "Молодая труппа готовит премьеру в маленьком северном театре."),
    es("music", 40, "Tangos de medianoche", "Un bandoneón, dos bailarines y las canciones del viejo Montevideo."),
  ],
};
