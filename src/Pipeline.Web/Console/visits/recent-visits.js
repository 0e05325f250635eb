import { queryOf } from "../api.js";
import { recentCards } from "../history/card-list.js";
import { visitCards } from "./visit-card.js";

/**
 * The newest visits of one camera, or of all.
 * @param {string | null} camera
 * @param {AbortSignal} signal
 */
export const recentVisits = (camera, signal) => recentCards(visitCards, "Latest visits", queryOf({ camera }), signal);
