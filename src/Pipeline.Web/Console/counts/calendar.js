// Days in a time zone that need not be the browser's, each as 2026-03-14.

/** @param {string} day @param {number} days */
export const addDays = (day, days) => new Date(Date.parse(day) + days * 86_400_000).toJSON()?.slice(0, 10) ?? day;

/** @param {string} time @param {string} timeZone */
export function dayOf(time, timeZone) {
  const format = new Intl.DateTimeFormat("en", { timeZone: known(timeZone), year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = Object.fromEntries(format.formatToParts(new Date(time)).map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

/**
 * A bucket's start is already in the time zone of the counts, so its digits are shown as they stand.
 * @param {string} start
 * @param {Intl.DateTimeFormatOptions} parts
 */
export const wallClock = (start, parts) =>
  new Date(`${start.slice(0, 19)}Z`).toLocaleString(undefined, { ...parts, timeZone: "UTC" });

/**
 * The worker may call its zone by a name that the browser lacks, such as "Local".
 * @param {string} timeZone
 */
function known(timeZone) {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}
