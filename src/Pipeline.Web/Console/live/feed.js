// Pictures of all cameras over one WebSocket. A camera's next picture is asked for only when the last has been drawn.

/** @import { Frame } from "../types.js" */
import { apiUrl } from "../api.js";
import { pause } from "../shell/polling.js";

/**
 * @typedef {{ camera: string, frame: Frame | null, problem: string | null, jpeg?: Blob }} Answer
 * @typedef {{ socket: WebSocket, opened: Promise<unknown>, waiting: Map<string, ((answer: Answer | null) => void)[]> }} Link
 * @typedef {{ size: () => number, show: (frame: Frame, picture: ImageBitmap) => void, clear: () => void }} Screen
 */

const CAMERA_FPS = 30;
const PAGE_FPS = 150;
const RETRY_MS = 1000;
const LINGER_MS = 1000;

/** @type {Link | null} */
let link = null;
let watchers = 0;
let failures = 0;

export const isFeedBlocked = () => watchers > 0 && failures >= 3;

/**
 * Shows a camera on a screen until the signal is aborted.
 * @param {string} camera
 * @param {Screen} screen
 * @param {AbortSignal} signal
 */
export async function watch(camera, screen, signal) {
  watchers++;
  for (let after = /** @type {number | null} */ (null); !signal.aborted;) {
    const asked = performance.now();
    const answer = await ask({ camera, size: screen.size(), after });
    const picture = answer?.frame && answer.jpeg && (await createImageBitmap(answer.jpeg).catch(() => null));
    if (signal.aborted) {
      picture?.close();
    } else if (answer?.frame && picture) {
      after = answer.frame.sequence;
      screen.show(answer.frame, picture);
    } else if (!answer || answer.problem) {
      after = null;
      screen.clear();
      await pause(RETRY_MS);
    }
    await pause(asked + 1000 * Math.max(1 / CAMERA_FPS, watchers / PAGE_FPS) - performance.now());
  }

  // Not at once, as the next page is likely to want it.
  watchers--;
  await pause(LINGER_MS);
  if (watchers === 0) {
    link?.socket.close();
    link = null;
  }
}

/**
 * @param {{ camera: string, size: number, after: number | null }} wish
 * @returns {Promise<Answer | null>} null without a connection
 */
async function ask(wish) {
  const { socket, opened, waiting } = (link ??= connect());
  await opened;
  if (socket.readyState !== WebSocket.OPEN) {
    return null;
  }

  socket.send(JSON.stringify(wish));
  return new Promise((resolve) => waiting.set(wish.camera, [...(waiting.get(wish.camera) ?? []), resolve]));
}

/** @returns {Link} */
function connect() {
  const socket = new WebSocket(new URL(apiUrl("live"), location.href).href.replace(/^http/, "ws"));
  /** @type {Link["waiting"]} */
  const waiting = new Map();
  socket.binaryType = "arraybuffer";
  socket.onmessage = ({ data }) => {
    const answer = parse(new Uint8Array(data));
    failures = 0;
    waiting.get(answer.camera)?.shift()?.(answer);
  };
  const opened = new Promise((resolve) => {
    socket.onopen = resolve;
    socket.onclose = () => {
      if (link?.socket === socket) {
        link = null;
        failures++;
      }
      [...waiting.values()].flat().forEach((reply) => reply(null));
      resolve(null);
    };
  });
  return { socket, opened, waiting };
}

/**
 * A line of JSON, then the JPEG.
 * @param {Uint8Array<ArrayBuffer>} message
 * @returns {Answer}
 */
function parse(message) {
  const lineEnd = message.indexOf("\n".charCodeAt(0));
  const jpeg = new Blob([message.subarray(lineEnd + 1)], { type: "image/jpeg" });
  return { ...JSON.parse(new TextDecoder().decode(message.subarray(0, lineEnd))), jpeg };
}
