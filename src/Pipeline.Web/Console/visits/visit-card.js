/** @import { CardKind } from "../history/card-list.js" */
/** @import { Visit } from "../types.js" */
import { apiUrl } from "../api.js";
import { badge, el, setContent } from "../shell/dom.js";
import { dotted, duration, percent, sentence, when } from "../shell/format.js";

/** @type {CardKind<Visit>} */
export const visitCards = {
  name: "visits",
  noun: "visit",
  card(_, query) {
    const link = el("a", "card visit");
    return {
      element: el("li", {}, link),
      update(visit) {
        link.href = visitLink(visit.id, query());
        setContent(link, visitPicture(visit) ?? el("span", "picture quiet", "No picture"), words(visit));
      },
    };
  },
};

/** @param {string} id @param {URLSearchParams} query the search that its neighbours come from */
export const visitLink = (id, query) => `#/visits/${id}${query.size > 0 ? `?${query}` : ""}`;

/** @param {Visit} visit */
export const visitTitle = (visit) => sentence(visit.class || "object");

/**
 * The best picture replaces the first when the visit ends, so it gets another address.
 * @param {Visit} visit
 */
export function visitPicture({ id, hasPicture, end }) {
  const src = apiUrl(`visits/${id}/picture${end ? "" : "?ongoing"}`);
  return hasPicture ? el("img", { className: "picture", loading: "lazy", alt: "", src }) : null;
}

/** @param {Visit} visit */
export const crossings = ({ lines }) => lines.map(({ line, direction }) => `${line} (${direction})`);

/** @param {Visit} visit */
function words(visit) {
  const { alerts, end, score } = visit;
  const title = dotted(visitTitle(visit), typeof score === "number" && percent(score));
  const passed = [...alerts.map((alert) => `Alert: ${alert}`), ...visit.zones, ...crossings(visit)];
  return el(
    "span",
    "words",
    badge(el("span", "clipped", title), alerts.length > 0 ? "bad" : end ? "none" : "good"),
    el("span", "quiet clipped", dotted(when(visit.start), end ? duration(visit.durationSeconds) : "in view")),
    el("span", "quiet clipped", visit.camera),
    el("span", alerts.length > 0 ? "quiet clipped problem" : "quiet clipped", dotted(...passed) || "\u00a0"),
  );
}
