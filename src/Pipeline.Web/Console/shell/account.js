import { button, el } from "./dom.js";
import { sentence } from "./format.js";
import { toast } from "./notices.js";
import { onRefresh, worker } from "./worker.js";

/**
 * The role, with a way in or out when the worker has tokens.
 * @param {HTMLElement} parent
 */
export function showAccount(parent) {
  const role = el("span", "quiet");
  const logIn = el("a", { className: "button", href: "login", hidden: true }, "Log in");
  const logOut = button("Log out", () =>
    fetch("login", { method: "DELETE" }).then(
      () => location.assign("login"),
      () => toast("The worker does not answer, so you are still logged in."),
    ),
  );
  logOut.hidden = true;
  parent.append(role, logIn, logOut);
  onRefresh(() => {
    const { status } = worker;
    role.textContent = status?.hasLogin || status?.role === "viewer" ? sentence(status.role) : "";
    logIn.hidden = !status?.hasLogin || status.loggedIn;
    logOut.hidden = !status?.loggedIn;
  });
}
