// Numbers and times as people read them, in the browser's language and time zone.

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });

export const browserTimeZone = clock.resolvedOptions().timeZone;

/** @param {string} iso */
export const timeOfDay = (iso) => clock.format(new Date(iso));

/** @param {string} iso */
export const dateAndTime = (iso) => calendar.format(new Date(iso));

/**
 * The time, with its date unless that is today.
 * @param {string} iso
 */
export function when(iso) {
  const time = new Date(iso);
  return (time.toDateString() === new Date().toDateString() ? clock : calendar).format(time);
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  if (minutes < 1) {
    return seconds < 1 ? "under 1 s" : `${Math.floor(seconds)} s`;
  }
  return hours < 1 ? `${minutes} min` : hours < 48 ? `${hours} h ${minutes % 60} min` : `${Math.floor(hours / 24)} days`;
}

/** @param {number} seconds */
export const milliseconds = (seconds) => `${(seconds * 1000).toFixed(seconds < 0.01 ? 2 : seconds < 0.1 ? 1 : 0)} ms`;

/** @param {number} share */
export const percent = (share) => `${Math.round(share * 100)}%`;

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number.toLocaleString()} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {...(string | null | undefined | false)} parts */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");
