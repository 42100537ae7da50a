// What the masthead keeps in sight on every page: running work, and what was open recently.
import { byId, element, fill } from "../core/dom.mjs";
import { forget, openQuestions } from "../core/questions.mjs";
import { forgetRecent, recentAnalyses } from "../core/recent.mjs";
import { dotted } from "../core/words.mjs";
import { hint, progressBar, smallButton } from "../views/lists.mjs";

const LOOK_MILLISECONDS = 300;

export function showWork() {
  let shown = "";
  const [words, bar] = [element("span"), progressBar()];
  const cancel = () => {
    const { error } = openQuestions.get(shown) ?? {};
    forget(shown);
    error?.("Cancelled.");
  };
  const parts = [words, bar, smallButton("Cancel", cancel)];
  setInterval(() => {
    const running = [...openQuestions].filter(([, { progress }]) => progress);
    const [name = "", { progress = {} } = {}] = running[0] ?? [];
    if (byId("work") && name !== shown) fill("work", name && parts);
    shown = name;
    const others = running.length > 1 ? `, and ${running.length - 1} more` : "";
    if (name) words.textContent = words.title = (progress.message || "Working") + others;
    bar.value = progress.fraction ?? 0;
  }, LOOK_MILLISECONDS);
}

/** The list lives in this browser, so no other visitor of the server can see it. */
export function listRecent() {
  const dates = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
  const rows = recentAnalyses().map(({ search, title, caption, time }) => {
    const about = element("small", "hint", dotted(dates.format(time), caption));
    return element("a", { href: `/${search}` }, title, about);
  });
  const clear = smallButton("Clear this list", forgetRecent);
  fill("recent", rows.length ? [...rows, clear] : hint("What you open will be listed here."));
}
