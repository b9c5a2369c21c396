// From the corpus's README: for each capture, some events as service id, start in UTC, title and minutes.

// prettier-ignore
export const CORPUS_EVENTS = [
  ["dvb-fr-r4-si.m2t", [[1025, "2019-01-22T12:30:00Z", "Scènes de ménages", 25], [1031, "2019-01-22T12:37:41Z", "Conte d'été"], [1045, "2019-01-22T12:45:00Z", "Le magazine de la santé", 55]]],
  ["dvb-fr-r6-si.m2t", [[1545, "2026-04-11T00:01", "Questions au gouvernement", 56], [1546, "2026-04-11T01:15", "Emission Spéciale Politique", 19]]],
  ["dvb-ru-multiplex.m2t", [[20005, "2017-05-03T21:35", "Факты. Мнение", 15], [20005, "2017-05-03T21:50", "Интервью", 10]]],
  ["atsc-wnet-psip.m2t", [[3, "2017-02-15T12:00", "Sesame Street", 30], [4, "2017-02-15T12:30", "WordGirl", 30], [5, "2017-02-15T15:30", "Tubebé (V-Me)", 30]]],
  ["isdb-jp-nhk-akita.sec", [[18432, "2020-04-05T10:00", "NHKニュース7🈔🈑", 30], [18432, "2020-04-05T10:30", "ダーウィンが来た！「波乱のライオン学園に潜入！百獣の王を養成！！」🈖🈑", 30]]],
  ["isdb-jp-nhk-sit.m2t", [[57344, "2025-04-04T08:57", "気象情報\u3000茶柱てんき", 2]]],
] as const;
