// Where things moved, over the camera's present picture.

/** @import { HeatMap } from "../types.js" */
import { apiUrl, cameraPath } from "../api.js";
import { el, panel } from "../shell/dom.js";

// From blue through green and yellow to red, as [red, green, blue, opacity].
const RAMP = [
  [40, 90, 255, 0],
  [40, 140, 255, 130],
  [60, 230, 150, 165],
  [255, 220, 50, 190],
  [255, 50, 40, 215],
];

/** @param {string} camera */
export function heatMapPanel(camera) {
  const canvas = el("canvas");
  const picture = el("img", { alt: "", src: apiUrl(`${cameraPath(camera)}/snapshot?boxes=false&size=960`) });
  const screen = el("div", "screen heat", picture, canvas);
  const note = el("p", "quiet");
  picture.onload = () => screen.style.setProperty("--aspect", String(picture.naturalWidth / picture.naturalHeight));
  picture.onerror = () => (picture.hidden = true);
  return {
    camera,
    element: panel(`${camera} · where things moved`, screen, note),

    /** @param {HeatMap} map */
    show({ columns, rows, cells }) {
      const most = Math.max(...cells);
      const image = new ImageData(columns, rows);

      // The root keeps a side path visible beside a main one.
      cells.forEach((cell, i) => image.data.set(colorAt(Math.sqrt(cell / (most || 1))), 4 * i));
      canvas.width = columns;
      canvas.height = rows;
      canvas.getContext("2d")?.putImageData(image, 0, 0);
      note.textContent = most > 0 ? "Red is the most used ground, and blue the least." : "Nothing moved in this period.";
    },
  };
}

/** @param {number} share */
function colorAt(share) {
  const place = share * (RAMP.length - 1);
  const below = Math.min(RAMP.length - 2, Math.floor(place));
  return RAMP[below].map((value, channel) => value + (place - below) * (RAMP[below + 1][channel] - value));
}
