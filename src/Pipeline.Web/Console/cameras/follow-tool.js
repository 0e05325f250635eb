/** @import { Frame, Point } from "../types.js" */
/** @import { LiveView } from "../live/view.js" */
/** @import { Tool } from "./tools.js" */
import { cameraPath, messageOf, request } from "../api.js";
import { confirmedTracks } from "../live/overlay.js";
import { toast } from "../shell/notices.js";
import { isOperator } from "../shell/worker.js";

// On the screen. Anything smaller is a click.
const MIN_BOX_PIXELS = 6;

/**
 * A drag starts a track, and a click chooses one.
 * @param {string} camera
 * @param {LiveView} view
 * @param {(id: number) => void} choose
 * @param {() => void} done
 * @returns {Tool}
 */
export function followTool(camera, view, choose, done) {
  /** @type {Point[]} */
  let corners = [];

  /** @param {Frame} frame @param {Point} from @param {Point} to */
  async function follow({ width, height }, [x0, y0], [x1, y1]) {
    const body = {
      x: Math.min(x0, x1) * width,
      y: Math.min(y0, y1) * height,
      w: Math.abs(x1 - x0) * width,
      h: Math.abs(y1 - y0) * height,
    };
    done();
    try {
      const { id } = await request(`${cameraPath(camera)}/tracks`, { method: "POST", body });
      choose(id);
      toast(`Following #${id}.`);
    } catch (error) {
      toast(messageOf(error));
    }
  }

  /**
   * The smallest box under the point, so that one inside another can be reached.
   * @param {Frame} frame
   * @param {Point} point
   */
  function pick(frame, point) {
    const [x, y] = [point[0] * frame.width, point[1] * frame.height];
    const [hit] = confirmedTracks(frame)
      .filter(({ box }) => x >= box.x && x <= box.x + box.w && y >= box.y && y <= box.y + box.h)
      .sort((a, b) => a.box.w * a.box.h - b.box.w * b.box.h);
    if (hit) {
      choose(hit.id);
    }
  }

  return {
    press: (point) => (corners = [point, point]),
    drag: (point) => (corners[1] = point),
    cancel: () => (corners = []),
    release() {
      const [from, to] = corners.splice(0);
      const { width, height } = view.area();
      const isBox = Math.min(Math.abs(to[0] - from[0]) * width, Math.abs(to[1] - from[1]) * height) >= MIN_BOX_PIXELS;
      if (view.frame && isBox && isOperator()) {
        follow(view.frame, from, to);
      } else if (view.frame) {
        pick(view.frame, from);
      }
    },
    draw(pen) {
      if (corners.length > 0 && isOperator()) {
        pen.rectangle(corners[0], corners[1], { color: "#fff", dashed: true, fill: 0.12 });
      }
    },
  };
}
