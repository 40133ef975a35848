/** What a column's name says of whether it tells the time. */

const TIME_WORD =
  /^(t|time(point|step|stamp)?|date(time)?|years?|yr|quarter|qtr|months?|weeks?|wk|days?|[jy]day|doy|julian|hours?|hr|minutes?|seconds?|visit|wave|period|occasion|epoch|frame)$/;
const QUALIFIER =
  /^(s|secs?|ms|mins?|h|d|utc|gmt|local|unix|no|nr|num|number|id|index|of|in|the|study|obs|observation|sample|survey|calendar|fiscal|elapsed|point|step|stamp|follow|up|followup)$/;
/** Words that mean something else in English, such as "Tag" and "data", are left out. */
const TRANSLATIONS = Object.entries({
  date: "datum|fecha|dato|päivämäärä|дата|日付|日期",
  time: "zeit(punkt|raum|stempel)?|uhrzeit|tiempo|tijd|tid|czas|время|時刻|时间",
  year: "jahr|ann[eé]e|a[nñ]o|anno|jaar|år|vuosi|rok|год|年|年份|年度",
  quarter: "quartal|trimestre|kwartaal",
  month: "monat|mois|m[eê]s|mese|maand|månad|месяц|月|月份",
  week: "woche|kalenderwoche|semaine|semana|settimana",
  day: "jour|día|giorno|dag",
  hour: "stunde|heure|hora|uur",
  period: "p[eé]riode|per[ií]odo",
}).map(([english, words]) => ({ english, pattern: new RegExp(`^(${words})$`) }));

/** The words of a column's name, in lower case: "subjectID" and "Subject-Id" have the same. */
export function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
      .toLowerCase()
      .match(/[\p{L}\d]+/gu) ?? []
  );
}

/** The word that makes a name that of a time: "day" for "Study day", and none for "reaction time". */
export function timeWordOf(name: string): string | undefined {
  const words = englishWordsOf(name.replace(/[\s_.-]since\b.*|_since_.*/i, "").replace(/^visit(?=num|no)/i, "visit "));
  return words.every((word) => TIME_WORD.test(word) || QUALIFIER.test(word))
    ? words.find((word) => TIME_WORD.test(word))
    : undefined;
}

/** The words of a name, with those for times in English. */
export function englishWordsOf(name: string): string[] {
  return wordsOf(name.normalize()).map(
    (word) => TRANSLATIONS.find(({ pattern }) => pattern.test(word))?.english ?? word,
  );
}

/** Whether a name such as "open_time", "ts" or "created_at" may be that of a count of seconds since 1970. */
export function mayNameInstant(name: string): boolean {
  const words = englishWordsOf(name);
  return words.at(-1) === "at" || words.some((word) => /^(.*time|ts|dt|unix|epoch|utc|created|updated)$/.test(word));
}

/** Whether a name is that of a date or time and nothing else, unlike "T" or "period". */
export function isPlainTimeName(name: string): boolean {
  return /^(date.*|time.*|year|yr|quarter|month|week|day)$/.test(timeWordOf(name) ?? "");
}
