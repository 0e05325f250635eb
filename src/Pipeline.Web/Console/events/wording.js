// Events in words.

/** @import { CameraEvent } from "../types.js" */
import { dotted, duration, sentence } from "../shell/format.js";

/** @type {Record<string, { label: string, tone: string, verb?: string }>} */
export const EVENT_TYPES = {
  alert: { label: "Alert", tone: "bad", verb: "Alert:" },
  track_started: { label: "Track started", tone: "none" },
  track_ended: { label: "Track ended", tone: "none" },
  zone_entered: { label: "Zone entered", tone: "good", verb: "Entered" },
  zone_exited: { label: "Zone left", tone: "none", verb: "Left" },
  zone_loitering: { label: "Loitering", tone: "warn", verb: "Loitering in" },
  line_crossed: { label: "Line crossed", tone: "good", verb: "Crossed" },
  camera_down: { label: "Camera down", tone: "bad" },
  camera_up: { label: "Camera up", tone: "good" },
  detector_down: { label: "Detector down", tone: "bad" },
  detector_up: { label: "Detector up", tone: "good" },
  view_lost: { label: "View lost", tone: "bad" },
  view_restored: { label: "View restored", tone: "good" },
};

/**
 * A newer node of a cluster may raise types that this console does not know.
 * @param {CameraEvent} event
 */
export function describe(event) {
  const { label, tone, verb } = EVENT_TYPES[event.type] ?? { label: event.type, tone: "none" };
  const track = event.trackId !== undefined && `#${event.trackId} ${event.class}`;
  const stay = event.durationSeconds !== undefined && duration(event.durationSeconds);
  return {
    title: verb ? `${verb} ${event.alert ?? event.zone ?? event.line}` : label,
    detail: dotted(track, event.alert && (event.zone ?? event.line), event.direction, stay, sentence(event.reason ?? "")),
    tone,
  };
}
