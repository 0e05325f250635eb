// Addresses are relative to the page, so the console works under any path that a proxy gives it.

const TIMEOUT_MS = 10_000;

export class ApiError extends Error {
  /** @param {string} message @param {number} status 0 when the worker did not answer */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {string} path */
export const apiUrl = (path) => `api/v1/${path}`;

/**
 * A slash is encoded twice, as some proxies decode or refuse %2F. No name holds a percent sign, so it is not ambiguous.
 * @param {string} name
 */
export const pathPart = (name) => encodeURIComponent(name).replaceAll("%2F", "%252F");

/** @param {string} name */
export const cameraPath = (name) => `cameras/${pathPart(name)}`;

/** @param {string} name */
export const cameraLink = (name) => `#/cameras/${encodeURIComponent(name)}`;

/**
 * A query of those values that are set.
 * @param {Record<string, string | number | null | undefined>} values
 */
export function queryOf(values) {
  const set = Object.entries(values).filter(([, value]) => value !== null && value !== undefined && value !== "");
  return new URLSearchParams(set.map(([name, value]) => [name, String(value)]));
}

/**
 * @param {string} path
 * @param {{ method?: string, body?: object, signal?: AbortSignal }} [options]
 * @returns {Promise<any>} the reply's JSON, or null if it has none
 */
export async function request(path, { method, body, signal } = {}) {
  const reply = await fetch(apiUrl(path), {
    method,
    body: JSON.stringify(body),
    headers: body && { "Content-Type": "application/json" },
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => null);
  const content = await reply?.json().catch(() => null);

  // Asked afterwards, so that a late reply never reaches a page that has been left.
  signal?.throwIfAborted();
  if (reply?.status === 401) {
    location.assign(`login${location.hash}`);
  }
  if (!reply?.ok) {
    throw new ApiError(content?.detail ?? "The worker does not answer.", reply?.status ?? 0);
  }
  return content;
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));
